"""Reading last season's data: one file of histories, or any number of sightings."""

import os
from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path

from ss_tui.errors import InputError, listed
from ss_tui.histories import arranging, recognising
from ss_tui.histories.choices import Choices
from ss_tui.histories.limits import Allowance
from ss_tui.histories.reading import Account, Reading
from ss_tui.histories.recognising import DATA, OfHistories, OfSightings, layout_of, likeness
from ss_tui.histories.sightings import reader as sightings
from ss_tui.histories.sightings.columns import ask_for_columns
from ss_tui.histories.sources import chosen_text, files_in, sheets_of
from ss_tui.histories.table import Table
from ss_tui.histories.tags import RepeatedTagError
from ss_tui.histories.text import Progress, Text, start_of
from ss_tui.histories.workbook import is_workbook
from ss_tui.remedies import DataError

_NOT_FOR_EVERY_LAYOUT = ("by", "groups", "release", "above_one", "id", "where", "when", "every", "tags")


def read_files(paths: Sequence[Path], choices: Choices, progress: Progress = lambda done: None) -> Reading:
    """Raises a Doubt or SitesNeeded where the user must choose, and another InputError where a file is at fault."""
    files, account, allowance = files_in(paths, choices.tags), Account(), Allowance()
    texts = _texts(files, choices, progress, allowance, account)
    lead, layout = _lead(texts, choices)
    if isinstance(layout, OfHistories):
        try:
            reading = layout.read(choices, account)
            _check_choices(choices, layout.choices, reading.layout)
        except RepeatedTagError as error:
            layout = OfSightings(error.remark, is_sure=False, may_be_histories=True)
    if isinstance(layout, OfSightings):
        if not layout.is_sure and not (choices.id or choices.where or choices.when):
            raise ask_for_columns(Table(lead), choices, layout.reason, layout.may_be_histories)
        _check_choices(choices, sightings.CHOICES, "a row for each sighting")
        texts = _alike(texts, lead, files, choices, account)
        by_name = {str(path) if len(paths) > 1 else path.name: text for path, text in texts.items()}
        source = sightings.Source(by_name, lead, _tag_list(choices.tags, lead, allowance), layout.reason)
        reading = sightings.read(source, choices, account)
    form = lead.form if len(texts) == 1 else f"{len(texts)} files"
    name = Path(os.path.abspath(paths[0])).name
    return arranging.arranged(reading, choices)._replace(
        form=form, file_name=name if len(paths) == 1 else f"{name} and {len(paths) - 1} more"
    )


def holds_histories(path: Path) -> bool:
    """A quick look, for a file that is not a session."""
    try:
        if not os.path.isfile(path) or path.suffix.casefold() == ".toml":
            return False
        return is_workbook(path) or likeness(start_of(path), Choices()) == DATA
    except InputError:
        return False


def is_session(path: Path) -> bool:
    try:
        return recognising.is_session(start_of(path))
    except InputError:
        return False


def _texts(
    files: dict[Path, bool], choices: Choices, progress: Progress, allowance: Allowance, account: Account
) -> dict[Path, Text]:
    """A folder may well hold a receiver's own binary files too."""

    def share(position: int, done: float) -> None:
        progress((position + done) / len(files) if done else 0)

    texts, unread = {}, []
    for position, (path, is_named) in enumerate(files.items()):
        try:
            with sightings.naming(str(path) if len(files) > 1 else ""):
                sheets = sheets_of(path, partial(share, position), allowance)
                texts[path] = chosen_text(sheets, choices.sheet, partial(likeness, choices=choices), account)
        except InputError:
            allowance.spend()  # Past a limit, no file may be skipped.
            if is_named or len(files) == 1:
                raise
            unread.append(path.name)
    if not texts:
        raise InputError(f"No file in the folder can be read: {listed(unread)}.")
    if unread:
        account.leave_out("files that cannot be read", len(unread))
        account.warn(f"Files in the folder that cannot be read, and are left out: {listed(unread)}.")
    return texts


def _lead(texts: dict[Path, Text], choices: Choices) -> tuple[Text, OfHistories | OfSightings]:
    """The text that says how to read them all: of several, the largest of those that are surely data."""
    if len(texts) == 1:
        (text,) = texts.values()
        return text, layout_of(text, choices)
    by_size = [texts[path] for path in sorted(texts, key=os.path.getsize, reverse=True)]
    lead = next((text for text in by_size if likeness(text, choices) == DATA), by_size[0])
    layout = layout_of(lead, choices)
    if isinstance(layout, OfHistories):
        raise DataError(
            "Only files with a row for each sighting can be read together. Choose one file of histories at a time.",
            "If these are sightings, name their columns with --id, and --where or --when.",
        )
    return lead, layout


def _alike(
    texts: dict[Path, Text], lead: Text, files: dict[Path, bool], choices: Choices, account: Account
) -> dict[Path, Text]:
    unnamed = {path: text for path, text in texts.items() if not files[path] and text is not lead}
    others = sightings.unlike(unnamed, lead, choices)
    if others:
        account.leave_out("files with other columns", len(others))
        account.warn(
            f"Files in the folder that have other columns, and are left out: {listed([p.name for p in others])}."
        )
    return {path: text for path, text in texts.items() if path not in others}


def _tag_list(path: Path | None, lead: Text, allowance: Allowance) -> list[Text]:
    """Its text or its sheets. It may be another sheet of the sightings' own workbook."""
    if path is None:
        return []
    with sightings.naming(f"The tag list {path.name}"):
        sheets = sorted(sheets_of(path, lambda done: None, allowance).values(), key=lambda sheet: sheet.is_hidden)
    texts = [sheet.text for sheet in sheets]
    return [text for text in texts if text.head != lead.head] or texts


def _check_choices(choices: Choices, useful: Collection[str], layout: str) -> None:
    for choice in _NOT_FOR_EVERY_LAYOUT:
        if getattr(choices, choice) not in (None, "") and choice not in useful:
            raise InputError(f"--{choice.replace('_', '-')} has no use for this layout, {layout}. Leave it out.")
