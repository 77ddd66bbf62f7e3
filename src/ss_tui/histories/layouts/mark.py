"""MARK's encounter histories file (.inp): a history, a count for each group, covariates and a semicolon."""

import re

from ss_tui.histories.choices import Choices
from ss_tui.histories.layouts.mark_records import OTHER_DATA, RECORD, Records, statements
from ss_tui.histories.reading import Account, Reading
from ss_tui.histories.text import Text

NAME = "MARK input"
CHOICES = ("groups",)
_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
_RECORD_START = re.compile(r"\s*([0-9.][0-9A-Za-z.]*|[A-Za-z]+[0-9][0-9A-Za-z.]*|[A-Z]+)[ \t]+-?[0-9]")
_ENDED_RECORDS = re.compile(r"(\s*+[0-9A-Za-z.]++(\s++[-+0-9.,eE]++)++\s*+;++)++")
_TITLE = re.compile(r"(?!\s*glabel|.*\bgroup\s*=).*[A-Za-z]{3}", re.IGNORECASE)


def recognises(text: Text) -> bool:
    lines = [line.strip() for line in _COMMENT.sub(" ", "\n".join(text.head)).split("\n") if line.strip()]
    if any(OTHER_DATA.match(line) and line.endswith(";") for line in lines):
        return True
    records = [line for line in lines if _ENDED_RECORDS.fullmatch(line)]
    not_words = [line for line in lines if not _TITLE.match(line) and not line.casefold().startswith("glabel")]
    lacks_last_semicolon = bool(records) and bool(RECORD.fullmatch(f"{lines[-1]};"))
    return len(records) + lacks_last_semicolon > len(not_words) / 2


def read(text: Text, choices: Choices, account: Account) -> Reading:
    records = Records(account)
    for position, (line, statement) in enumerate(statements(text.lines(), account)):
        if position == 0:
            line, statement = _below_title(line, statement, account)
        records.add(line, statement)
    return records.reading(NAME, choices.groups, choices.sites)


def _below_title(line: int, statement: str, account: Account) -> tuple[int, str]:
    """A title that is not in a comment runs into the first record."""
    lines = statement.split("\n")
    while len(lines) > 1 and (not lines[0].strip() or (_TITLE.match(lines[0]) and not _RECORD_START.match(lines[0]))):
        account.leave_out("lines of title above the histories", bool(lines.pop(0).strip()))
        line += 1
    return line, "\n".join(lines).strip()
