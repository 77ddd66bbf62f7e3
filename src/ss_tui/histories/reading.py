"""What every reader gives: counted histories, and an account of how they were read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ss_tui.errors import InputError, quoted
from ss_tui.histories.choices import Sites
from ss_tui.histories.doubts import Question, SiteOffer
from ss_tui.histories.limits import check_groups, check_length
from ss_tui.model.kinds import MAX_COUNT
from ss_tui.model.stats.histories import MISSED, REMOVED, SEEN, Histories
from ss_tui.remedies import Remark

EVERYONE = "all"
RELEASE = "Release"
"""Our name for a release that the file has no name for."""


@dataclass
class Account:
    remarks: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    """By reason. Each reason starts with what is counted, such as "rows" or "animals"."""

    def say(self, text: str, by_flag: str = "", by_key: str = "") -> None:
        self.remarks.append(Remark(text, by_flag, by_key))

    def warn(self, text: str, by_flag: str = "", by_key: str = "") -> None:
        self.warnings.append(Remark(text, by_flag, by_key))

    def leave_out(self, reason: str, count: int = 1) -> None:
        if count:
            self.left_out[reason] += count


class Reading(NamedTuple):
    layout: str
    sites: Sites
    groups: Sequence[Histories]
    account: Account
    implied_release: bool = False
    """Whether the first site is a release of every animal, for which the file has no column."""
    release_in_doubt: bool = False
    """Whether that was our inference, which the user may overrule."""
    columns: Sequence[str] = ()
    """The other columns of a table, which could split it into groups."""
    on_offer: SiteOffer = SiteOffer()
    """The file's own sites, before any were chosen or merged."""
    has_chosen_sites: bool = False
    """Whether the reader has itself applied the user's list of sites."""
    takes_tag_list: bool = False
    other_columns: Question | None = None
    """For sightings, how to read them by other columns than those that were taken."""
    form: str = ""
    """How the file was stored, such as "gzipped UTF-8 text"."""
    file_name: str = ""

    @property
    def site_names(self) -> list[str]:
        return ["+".join(together) for together in self.sites]

    @property
    def animals(self) -> int:
        return sum(group.animals for group in self.groups)


class GroupCounts:
    """Histories counted by group, in the order met. Names that differ only in letter case are one group."""

    def __init__(self, account: Account) -> None:
        self._account = account
        self._spellings: dict[str, str] = {}
        self._counts: dict[str, Counter[str]] = {}

    def add(self, group: str, history: str, animals: int = 1) -> None:
        counts = self._counts.setdefault(self.name_of(group), Counter())
        if animals:
            counts[history] += animals

    def name_of(self, group: str) -> str:
        if group not in self._spellings:
            name = " ".join(group.split()) or "(blank)"
            same = next((known for known in self._spellings.values() if known.casefold() == name.casefold()), name)
            if same != name:
                self._account.say(f"Group {quoted(name)} is taken to be {quoted(same)}.")
            self._spellings[group] = same
            check_groups(len(self._spellings))
        return self._spellings[group]

    def histories(self, occasions: int) -> list[Histories]:
        check_length(occasions)
        return [Histories(name, occasions, counts) for name, counts in self._counts.items()]


def broken(line: int, problem: str) -> InputError:
    return InputError(f"Line {line:,} {problem}")


def apart(names: Sequence[str]) -> Sites:
    return tuple((name,) for name in names)


def numbered(occasions: int) -> Sites:
    return apart([str(i) for i in range(1, occasions + 1)])


def add_counted(counts: GroupCounts, group: str, history: str, count: int) -> None:
    """As in MARK, a negative count is that many animals not released after their last capture."""
    if count < 0 and SEEN in history and REMOVED not in history:
        last = history.rindex(SEEN)
        history = history[:last] + REMOVED + history[last + 1 :]
    counts.add(group, history, abs(count))


def whole_count(text: str, line: int) -> int:
    digits, _, decimals = text.strip().partition(".")
    unsigned = digits[1:] if digits.startswith(("-", "+")) else digits
    if not (unsigned.isascii() and unsigned.isdecimal()) or decimals not in ("", "0", "00"):
        raise broken(line, f"has {quoted(text)} for a number of animals. Write a whole number, with no separator.")
    if len(unsigned) > 15 or int(unsigned) > MAX_COUNT:
        raise broken(line, f"counts more animals than the limit of {MAX_COUNT:,}.")
    return int(digits)


def followed(history: str, animals: int, account: Account) -> str:
    """An animal that was taken out is not followed further."""
    before, removal, after = history.partition(REMOVED)
    account.leave_out("detections after a removal", animals * (len(after) - after.count(MISSED)))
    return before + removal + MISSED * len(after)
