"""Dots in a history, which stand for an occasion that was skipped."""

from collections.abc import Mapping

from ss_tui.errors import listed
from ss_tui.histories.choices import Sites
from ss_tui.histories.reading import Account, apart, broken
from ss_tui.model.stats.histories import MISSED

DOT = "."


def without_skipped(lines: Mapping[str, int], account: Account) -> tuple[Sites, dict[str, str]]:
    """From each history and its line: the occasions that are left, by their numbers, and each history over those."""
    columns = [set(codes) for codes in zip(*lines, strict=True)]
    kept = [i for i, codes in enumerate(columns) if DOT not in codes or codes - {DOT, MISSED}]
    shortened = {history: "".join(history[i] for i in kept) for history in lines}
    for history, codes in shortened.items():
        if DOT in codes.lstrip(DOT + MISSED):
            raise broken(
                lines[history],
                "has a dot on an occasion when others were seen. Only a whole occasion can be skipped: "
                "write 0 if this animal could have been seen.",
            )
    if skipped := [str(i + 1) for i in range(len(columns)) if i not in kept]:
        account.warn(
            f"Occasions with dots were skipped, and are left out: {listed(skipped)}. "
            "The survival across one covers both intervals."
        )
    return apart([str(i + 1) for i in kept]), {old: new.replace(DOT, MISSED) for old, new in shortened.items()}
