"""Dots in a history, which stand for an occasion that was skipped."""

from collections.abc import Mapping

from ss_tui.errors import listed
from ss_tui.histories.choices import Sites, sites_text
from ss_tui.histories.doubts import Answer, Doubt, Question
from ss_tui.histories.reading import Account, apart
from ss_tui.histories.site_names import positions
from ss_tui.model.stats.histories import MISSED

DOT = "."


def without_skipped(lines: Mapping[str, int], chosen: Sites, account: Account) -> tuple[Sites, dict[str, str]]:
    """From each history and its line: the occasions that are left, by their numbers, and each history over those."""
    columns = [set(codes) for codes in zip(*lines, strict=True)]
    kept = [i for i, codes in enumerate(columns) if DOT not in codes or codes - {DOT, MISSED}]
    names = [str(i + 1) for i in kept]
    shortened = {history: "".join(history[i] for i in kept) for history in lines}
    first_dots: dict[int, int] = {}
    for history, codes in shortened.items():
        marked = len(codes) - len(codes.lstrip(DOT + MISSED))
        for occasion in range(marked, len(codes)) if DOT in codes else ():
            if codes[occasion] == DOT:
                first_dots.setdefault(occasion, lines[history])
    used = {i for together in positions(chosen, names) for i in together} if chosen else set(first_dots)
    if partial := sorted(used & set(first_dots)):
        raise _partly_skipped(first_dots[partial[0]], [names[i] for i in sorted(first_dots)], names)
    if skipped := [str(i + 1) for i in range(len(columns)) if i not in kept]:
        account.warn(
            f"Occasions with dots were skipped, and are left out: {listed(skipped)}. "
            "The survival across one covers both intervals."
        )
    return apart(names), {old: new.replace(DOT, MISSED) for old, new in shortened.items()}


def _partly_skipped(line: int, dotted: list[str], names: list[str]) -> Doubt:
    """To count a dot as a miss would bias detection, so the occasion has to go for every animal."""
    others, which = apart([name for name in names if name not in dotted]), listed(dotted)
    question = Question(
        f"Line {line:,} has a dot on an occasion when others were seen. These estimates cannot allow for an "
        f"occasion that only some animals skipped: {which}.",
        [Answer(f"Leave out occasion {which} for every animal", {"sites": others})],
    )
    return Doubt(question, f"Leave it out for all of them with --sites {sites_text(others)}")
