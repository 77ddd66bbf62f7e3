"""The statements and records that a MARK input file and a MARK or RELEASE job share."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ss_tui.errors import InputError, listed, quoted
from ss_tui.histories.choices import Sites
from ss_tui.histories.comments import apart_from_comments
from ss_tui.histories.doubts import Answer, Doubt, Question
from ss_tui.histories.layouts.skipped import DOT, without_skipped
from ss_tui.histories.limits import check_groups, check_length
from ss_tui.histories.reading import Account, GroupCounts, Reading, add_counted, broken, whole_count
from ss_tui.model.stats.histories import SEEN

RECORD = re.compile(r"[01.]{2,100}(\s+-?[0-9.]+)+\s*;")
OTHER_DATA = re.compile(r"(recovery matrix|known fate|nest survival)\b", re.IGNORECASE)
_LABEL = re.compile(r"glabel\s*\(\s*([0-9]{1,9})\s*\)\s*=(.*)", re.IGNORECASE | re.DOTALL)
_WHOLE = re.compile(r"([+-]?[0-9]{1,15})(\.0{1,2})?")
_COVARIATE = re.compile(r"[+-]?[0-9]*[.,]?[0-9]*(e[+-]?[0-9]+)?", re.IGNORECASE)
_LONGEST_STATEMENT = 500


def statements(lines: Iterable[str], account: Account) -> Iterator[tuple[int, str]]:
    """What lies between semicolons, without comments, and the line on which each starts."""
    pending: list[str] = []
    start = 0
    for line, (text, comments) in enumerate(apart_from_comments(lines), 1):
        account.leave_out("records inside comments", sum(bool(RECORD.match(piece.strip())) for piece in comments))
        for position, piece in enumerate(text.split(";")):
            if position and pending:
                yield start, "\n".join(pending).strip()
                pending = []
            if pending or piece.strip():
                start = start if pending else line
                pending.append(piece)
        if len(pending) > _LONGEST_STATEMENT and text.strip():
            break
    last = "\n".join(pending).strip()
    if RECORD.fullmatch(f"{last};") and "\n" not in last:
        account.warn(f"Line {start:,}, the last, has no semicolon. It was read, but was the file cut short?")
        yield start, last
    elif last and last.casefold().split()[:2] != ["proc", "stop"]:
        raise broken(start, "does not end with a semicolon. Add one, and check that the file was not cut short.")


class Records:
    """Each is a history, a count for each group, and then any covariates."""

    def __init__(self, account: Account, occasions: int = 0) -> None:
        self._account = account
        self._occasions = occasions
        self._columns = 0
        self._whole_columns = 0
        """How many columns, from the first on, hold nothing but whole numbers."""
        self._labels: dict[int, str] = {}
        self._records: Counter[tuple[str, tuple[int, ...]]] = Counter()
        self._lines: dict[str, int] = {}
        self._first_decimal: tuple[int, str] = (0, "")

    def add(self, line: int, statement: str) -> None:
        if other := OTHER_DATA.match(statement):
            raise broken(line, f"starts {other[1].lower()} data. Only histories of live recaptures can be read.")
        if label := _LABEL.fullmatch(statement):
            self._labels[int(label[1])] = " ".join(label[2].split())
            return
        history, *fields = statement.split()
        self._check(line, history, fields)
        counts = [whole_count(fields[0], line)]
        for field in fields[1 : self._whole_columns]:
            # Where the first count is written 1.0, so may the others be. Otherwise that marks a covariate.
            whole = _WHOLE.fullmatch(field)
            if not whole or (whole[2] and "." not in fields[0]):
                self._first_decimal = line, field
                break
            counts.append(int(whole[1]))
        self._whole_columns = len(counts)
        self._records[history, tuple(counts)] += 1
        self._lines.setdefault(history, line)

    def _check(self, line: int, history: str, fields: Sequence[str]) -> None:
        if history.strip("01" + DOT):
            raise broken(
                line,
                f"has the history {quoted(history)}. Codes other than 0 and 1 are states, and multistate data "
                "cannot be read. If they all mean seen, write 1; a removal is a negative count.",
            )
        check_length(len(history))
        self._occasions = self._occasions or len(history)
        if len(history) != self._occasions:
            raise broken(line, f"has a history of {len(history)} occasions, and the file has {self._occasions}.")
        if not fields:
            raise broken(line, "has a history with no count after it.")
        if not self._columns:
            self._columns = self._whole_columns = len(fields)
        if len(fields) != self._columns:
            raise broken(
                line,
                f"has {len(fields)} numbers after its history, and the first record has {self._columns}. "
                "Is a semicolon missing?",
            )
        for field in fields:
            if len(field) > 40 or not _COVARIATE.fullmatch(field):
                raise broken(line, f"has {quoted(field)} where a count or a covariate should be. Write a number.")

    def reading(self, layout: str, groups: int | None, chosen: Sites) -> Reading:
        if not self._records:
            raise InputError("The file has no capture histories, only comments or commands.")
        groups = self._inferred_groups() if groups is None else self._stated_groups(groups)
        check_groups(groups)
        if self._columns > groups:
            self._account.say(f"Columns of counts: {groups}. Columns of covariates, unused: {self._columns - groups}.")
        names = [self._labels.get(group) or str(group) for group in range(1, groups + 1)]
        if len({name.casefold() for name in names}) < groups:
            raise InputError(f"Two groups have the same label, among {listed(names)}. Change one glabel.")
        sites, histories = without_skipped(self._lines, chosen, self._account)
        counted = GroupCounts(self._account)
        for (history, counts), times in self._records.items():
            for name, count in zip(names, counts, strict=False):
                add_counted(counted, name, histories[history], count * times)
            if not any(counts[:groups]):
                self._account.leave_out("records that count no animals", times)
        self._warn_of_dead_recoveries()
        return Reading(layout, sites, counted.histories(len(sites)), self._account)

    def _stated_groups(self, groups: int) -> int:
        if not 1 <= groups <= self._columns:
            raise InputError(
                f"There cannot be {groups} groups: a record has {self._columns} numbers after its history."
            )
        if groups > self._whole_columns:
            line, field = self._first_decimal
            raise broken(line, f"has {quoted(field)} for a number of animals. Write a whole number.")
        return groups

    def _inferred_groups(self) -> int:
        whole = self._whole_columns
        filled = [sum(count != 0 for count in counts[:whole]) for _, counts in self._records]
        if whole > 1 and max(filled) > 1 and sorted(self._labels) != list(range(1, whole + 1)):
            meanings = {n: f"the first {n} count groups, and the rest are covariates" for n in range(2, whole)}
            meanings = {whole: f"all {whole} count groups", **meanings}
            meanings[1] = "the first is a count, and the rest are covariates"
            question = Question(
                f"Each history has {whole} whole numbers after it, which may be counts of groups or covariates.",
                [Answer(meaning, {"groups": groups}) for groups, meaning in meanings.items()],
            )
            raise Doubt(question, "Say how many are counts with --groups N.")
        return whole

    def _warn_of_dead_recoveries(self) -> None:
        """In MARK's LDLD form no animal starts on a D, and none is seen after one."""
        histories = [history for history in self._lines if SEEN in history]
        deaths = [history for history in histories if SEEN in history[1::2]]
        if self._occasions % 2 or self._occasions < 6 or len(deaths) < 2:
            return
        if all(h.index(SEEN) % 2 == 0 and 2 * h[1::2].index(SEEN) + 1 == h.rindex(SEEN) for h in deaths):
            self._account.warn(
                "No animal is seen again after an even-numbered occasion. If the histories are live and dead "
                "encounters in turn (LDLD), these estimates mean nothing."
            )
