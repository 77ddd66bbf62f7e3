"""Reading a file of histories. Its content tells the layout, since its extension often lies."""

import os
import re
from collections.abc import Callable, Collection, Sequence
from copy import copy
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ss_tui.errors import InputError, listed, quoted, suggestion
from ss_tui.histories import arranging
from ss_tui.histories.choices import Choices, Doubt
from ss_tui.histories.layouts import atlas, history_column, mark, mark_job, ptagis, site_columns, surph
from ss_tui.histories.reading import Account, Reading
from ss_tui.histories.table import Table
from ss_tui.histories.text import Progress, Text, open_text, start_of
from ss_tui.histories.workbook import is_workbook, open_sheets

_SESSION_LINE = re.compile(r"\s*(format\s*=\s*[0-9]+|\[\[study\]\])\s*(#.*)?", re.IGNORECASE)
_UNKNOWN = (
    "This is not a layout that ss-tui reads: MARK input or a job, SURPH 2, ATLAS, a PTAGIS tag history, or a "
    "table with a column ch of histories or a column of 0 and 1 for each site."
)


class _Reader(NamedTuple):
    read: Callable[[Choices, Account], Reading]
    choices: Collection[str]
    """Those that it has a use for, besides the ones that every layout takes."""
    takes_sites: bool = False
    """Whether it chooses the sites itself, as it reads."""


def read_files(paths: Sequence[Path], choices: Choices, progress: Progress = lambda done: None) -> Reading:
    if len(paths) != 1:
        raise InputError("Name one file.")
    return read_file(paths[0], choices, progress)


def read_file(path: Path, choices: Choices, progress: Progress = lambda done: None) -> Reading:
    """Raises a Doubt or SitesNeeded where the user must choose, and another InputError where the file is at fault."""
    if not os.path.exists(path):
        raise InputError("There is no such file. Check the name and the folder.")
    if not os.path.isfile(path):
        raise InputError("This is a folder or a device. Name a file.")
    text = _chosen_sheet(path, choices, progress) if is_workbook(path) else _only_text(path, choices, progress)
    reader = _reader_for(text, choices)
    account = Account()
    reading = reader.read(choices, account)
    for choice in ("by", "groups", "release", "above_one"):
        if getattr(choices, choice) not in (None, "") and choice not in reader.choices:
            raise InputError(
                f"--{choice.replace('_', '-')} has no use for this layout, {reading.layout}. Leave it out."
            )
    on_offer = {name: arranging.seen_at(reading.groups, i) for i, name in enumerate(reading.site_names)}
    if choices.sites and not reader.takes_sites:
        reading = arranging.with_sites(reading, choices.sites)
    if choices.pool:
        reading = arranging.pooled(reading)
    return arranging.without_unseen(reading)._replace(on_offer=on_offer, form=text.form, file_name=path.name)


def holds_histories(path: Path) -> bool:
    """A quick look, for a file that is not a session."""
    try:
        if not os.path.isfile(path) or path.suffix.casefold() == ".toml":
            return False
        return is_workbook(path) or _is_readable(start_of(path), Choices())
    except InputError:
        return False


def is_session(path: Path) -> bool:
    try:
        return _is_session(start_of(path))
    except InputError:
        return False


def _is_session(text: Text) -> bool:
    return any(_SESSION_LINE.fullmatch(line) for line in text.head[:400])


def _only_text(path: Path, choices: Choices, progress: Progress) -> Text:
    if choices.sheet:
        raise InputError("This is not a workbook. Leave out --sheet.")
    return open_text(path, progress)


def _chosen_sheet(path: Path, choices: Choices, progress: Progress) -> Text:
    sheets = open_sheets(path, progress)
    if not sheets:
        raise InputError("The workbook is empty.")
    if choices.sheet:
        for name, text in sheets.items():
            if name.strip().casefold() == choices.sheet.strip().casefold():
                return text
        raise InputError(f"There is no sheet {quoted(choices.sheet)} with data. {suggestion(choices.sheet, sheets)}")
    with_histories = [name for name, text in sheets.items() if _is_readable(text, choices)]
    if len(with_histories) > 1:
        raise Doubt(
            f"Several sheets hold histories: {listed(with_histories)}.",
            "Choose one with --sheet NAME.",
            "sheet",
            {name: name for name in with_histories},
        )
    return sheets[(with_histories or list(sheets))[0]]


def _is_readable(text: Text, choices: Choices) -> bool:
    try:
        _reader_for(text, choices)
    except InputError:
        return False
    return True


def _reader_for(text: Text, choices: Choices) -> _Reader:
    lines = [line for line in text.head if line.strip()]
    if not lines:
        raise InputError("The file is empty.")
    if _is_session(text):
        raise InputError("This is a session, not a file of capture histories. Open it with: ss-tui SESSION")
    for layout in (surph, mark_job, mark):
        if layout.recognises(text):
            return _Reader(partial(layout.read, text), layout.CHOICES)
    tabled = (
        (ptagis, ptagis.recognises),
        (atlas, atlas.recognises),
        (site_columns, partial(site_columns.names_its_columns, choices=choices)),
        (site_columns, site_columns.recognises),
        (history_column, history_column.recognises),
    )
    blank = Table(text)
    for layout, recognises in tabled:
        table = copy(blank)
        if recognises(table):
            return _Reader(partial(layout.read, table), layout.CHOICES, takes_sites=layout is ptagis)
    if len(lines) == 1 and not re.search("[01][ ,;\t]+[01]", lines[0]):
        raise InputError("The file has one line, which may be a header, and no rows of data below it.")
    raise InputError(f"{_UNKNOWN} It starts {quoted(lines[0].strip())}.")
