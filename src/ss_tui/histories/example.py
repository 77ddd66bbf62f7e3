"""The example file that ships with the package. It is simulated: see docs/data.md."""

from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples" / "simulated-smolts.csv"
