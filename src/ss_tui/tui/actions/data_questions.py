"""What the app asks of sightings before their sites. The command line only warns of these."""

import os
import re
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path

from ss_tui.errors import listed
from ss_tui.histories.doubts import Answer, Guess, Question
from ss_tui.tui.actions.data_or_session import DATA_ENDINGS

ELSEWHERE = Path()
"""In place of a tag list: the user will type its path."""
_LIKE_A_LIST = re.compile("tag|releas|biometr|fish|animal|mark", re.IGNORECASE)
_LIKE_SIGHTINGS = re.compile("event|detect|sighting|history", re.IGNORECASE)
_MOST_FILES = 8
_MINOR_RELEASE = 0.05


def tag_list_question(data: Path) -> Question:
    answers = [Answer(path.name, {"tags": path}, detail) for path, detail in _neighbours(data)]
    return Question(
        "Which file lists the animals that you released?",
        [
            *answers,
            Answer("A file in another folder", {"tags": ELSEWHERE}),
            Answer("Go on without a list", {"tags": None}, "survival starts at the first site"),
        ],
        reason="This file has only the animals that were seen. Those that died before the first site are missing, "
        "so survival from release needs your tag list: a row for each animal.",
    )


def release_question(guess: Guess) -> Question | None:
    """A few strays that were released elsewhere are only warned of."""
    sizes = list(guess.releases.values())
    if len(sizes) < 2 or sum(sizes[1:]) < _MINOR_RELEASE * sum(sizes):
        return None
    by = {"by": guess.release_column, "pool": False}
    return Question(
        "What do you want from them?",
        [
            Answer("Compare them", by | {"has_control": True}, "as a paired release: treatment over control"),
            Answer("Keep them apart", by, "each one's own survival"),
            Answer("Pool them", {}, "as if they had been released at one place"),
        ],
        reason=f"The animals were released at {len(sizes)} places: "
        f"{listed([f'{name} ({count:,})' for name, count in guess.releases.items()], most=6)}.",
    )


def _neighbours(data: Path) -> list[tuple[Path, str]]:
    """The other files of data, the likeliest first: by their names, and by how like this file's those are."""
    found = []
    for folder in [data, data.parent] if os.path.isdir(data) else [data.parent]:
        with suppress(OSError):
            found += [path for path in folder.iterdir() if path.name.lower().endswith(DATA_ENDINGS) and path != data]

    def likeness(path: Path) -> tuple[bool, bool, float]:
        is_list = bool(_LIKE_A_LIST.search(path.name)) and not _LIKE_SIGHTINGS.search(path.name)
        return is_list, path.parent == data.parent, SequenceMatcher(None, path.name, data.name).ratio()

    best = sorted(sorted(set(found)), key=likeness, reverse=True)[:_MOST_FILES]
    return [(path, "" if path.parent == data.parent else f"in {data.name}") for path in best]
