"""A job for MARK or RELEASE: the same records, after `proc chmatrix occasions=N groups=G;`."""

import re
from collections.abc import Iterator

from ss_tui.errors import InputError, quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.layouts.mark_records import Records, statements
from ss_tui.histories.reading import Account, Reading, broken
from ss_tui.histories.text import Text

NAME = "MARK or RELEASE job"
CHOICES = ("groups",)
_PROCEDURE = re.compile(r"^\s*proc\s+(\w+)", re.IGNORECASE | re.MULTILINE)
_CHMATRIX = re.compile(r"\bproc\s+chmatrix\b", re.IGNORECASE)
_OPTION = re.compile(r"\b(occasions|groups|etype)\s*=\s*(\w+)", re.IGNORECASE)
_INTERVALS = re.compile(r"time\s+intervals?\b", re.IGNORECASE)


def recognises(text: Text) -> bool:
    procedures = (_PROCEDURE.match(line) for line in text.head[:200])
    return any(found and found[1].casefold() in ("title", "chmatrix", "lmread") for found in procedures)


def read(text: Text, choices: Choices, account: Account) -> Reading:
    rest = statements(text.lines(), account)
    occasions, groups = _declaration(rest)
    if choices.groups not in (None, groups):
        raise InputError(f"The job itself says that it has {groups} groups. Leave out --groups.")
    records = Records(account, occasions)
    for line, statement in rest:
        if _CHMATRIX.match(statement):
            account.warn(f"Another set of histories starts on line {line:,}. Only the first was read.")
        if _PROCEDURE.match(statement):
            break
        if intervals := _INTERVALS.match(statement):
            _warn_if_unequal(statement[intervals.end() :], account)
        elif not statement.casefold().startswith("icovariates"):
            records.add(line, statement)
    return records.reading(NAME, groups, choices.sites)


def _declaration(rest: Iterator[tuple[int, str]]) -> tuple[int, int]:
    """The numbers of occasions and of groups."""
    for line, statement in rest:
        if not (found := _CHMATRIX.search(statement)):
            continue
        options = {key.casefold(): value for key, value in _OPTION.findall(statement[found.end() :])}
        if options.get("etype", "live").casefold() != "live":
            raise broken(line, f"has etype {quoted(options['etype'])}. Only live recaptures (etype=Live) can be read.")
        sizes = options.get("occasions", ""), options.get("groups", "1")
        if not all(re.fullmatch("[0-9]{1,9}", size) and int(size) for size in sizes):
            raise broken(line, "should read proc chmatrix occasions=N groups=G; with whole numbers for N and G.")
        return int(sizes[0]), int(sizes[1])
    raise InputError("The job has no proc chmatrix, and so no capture histories. An m-array cannot be read.")


def _warn_if_unequal(intervals: str, account: Account) -> None:
    lengths = re.findall(r"[0-9]*\.?[0-9]+", intervals)
    if len(set(map(float, lengths))) > 1:
        account.warn(
            f"The time intervals are unequal ({' '.join(lengths[:12])}). Each survival here is over its whole "
            "interval, where MARK's is for one unit of time."
        )
