"""The one error that users are meant to see, and help in wording it."""

import re
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """Something typed, or a file, cannot be used. The message names the cause and the remedy."""

    def __init__(self, message: str = "", suggestion: str = "") -> None:
        super().__init__(message)
        self.suggestion = suggestion
        """What was probably meant, as it would be typed."""


def quoted(text: str) -> str:
    return f'"{text if len(text) <= 40 else text[:37] + "..."}"'


def listed(items: Sequence[str], conjunction: str = "and", most: int = 8) -> str:
    if len(items) > most:
        return f"{', '.join(items[: most - 1])} {conjunction} {len(items) - most + 1} more"
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def nearest(name: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in known}
    typed = name[:40].casefold()
    zero_for_o = [typed.replace("o", "0")] if typed.replace("o", "0") in by_folded else []
    return next((by_folded[match] for match in zero_for_o or get_close_matches(typed, by_folded, 1, 0.5)), None)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else the choices."""
    names = list(known)
    if match := nearest(name, names):
        return f"Did you mean {match}?"
    return f"Use {listed(names, 'or', 14)}." if names else "Remove it."


def folded(name: str) -> str:
    """A design's or a choice's name, whatever its case and word marks."""
    return re.sub(r"[\s_-]+", "", name).casefold()
