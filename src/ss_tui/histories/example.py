"""The example file that ships with the package. It is simulated: see docs/data.md."""

import os
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples" / "simulated-smolts.csv"


def file_or_example(path: Path) -> Path:
    """The word `example` stands for ours, unless a file has that name."""
    return EXAMPLE if str(path) == "example" and not os.path.isfile(path) else path
