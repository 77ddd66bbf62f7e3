"""From what the user named, files, a folder or a workbook, to the texts to read."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from ss_tui.errors import InputError, listed, quoted, suggestion
from ss_tui.histories.doubts import Answer, Doubt, Question
from ss_tui.histories.limits import Allowance
from ss_tui.histories.reading import Account
from ss_tui.histories.text import Progress, Text, open_text
from ss_tui.histories.workbook import Sheet, is_workbook, open_sheets
from ss_tui.remedies import DataError


def files_in(paths: Sequence[Path], tags: Path | None) -> dict[Path, bool]:
    """Each file once, and whether it was named itself or only lies in a folder that was."""
    files: dict[str, tuple[Path, bool]] = {}
    for path in paths:
        if not os.path.isdir(path):
            files[os.path.realpath(path)] = path, True
            continue
        try:
            inside = sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith((".", "~$")))
        except OSError as error:
            raise InputError(f"The folder cannot be read: {error.strerror or error}.") from None
        for file in inside:
            if tags is None or os.path.realpath(file) != os.path.realpath(tags):
                files.setdefault(os.path.realpath(file), (file, False))
    if not files:
        raise InputError("The folder has no files." if paths else "Name a file or a folder.")
    return dict(files.values())


def sheets_of(path: Path, progress: Progress, allowance: Allowance) -> dict[str, Sheet]:
    """A file of text is one sheet, with no name."""
    if not os.path.exists(path):
        raise InputError("There is no such file. Check the name and the folder.")
    if not os.path.isfile(path):
        raise InputError("This is a folder or a device. Name a file.")
    if not is_workbook(path):
        return {"": Sheet(open_text(path, progress, allowance))}
    if sheets := open_sheets(path, progress, allowance):
        return sheets
    raise InputError("The workbook is empty.")


def chosen_text(sheets: dict[str, Sheet], wanted: str, ranking: Callable[[Text], int], account: Account) -> Text:
    """The sheet that was asked for, or else the one that is most surely data."""
    name = _chosen_name(sheets, wanted, ranking)
    if strays := sheets[name].strays:
        account.leave_out("stray cells far from the table", len(strays))
        account.say(f"Cells far from the table, which were not read: {listed(list(map(str, strays)))}.")
    return sheets[name].text


def _chosen_name(sheets: dict[str, Sheet], wanted: str, ranking: Callable[[Text], int]) -> str:
    if wanted and "" in sheets:
        raise DataError("This is not a workbook.", "Leave out --sheet.")
    if wanted:
        for name in sheets:
            if name.strip().casefold() == wanted.strip().casefold():
                return name
        raise InputError(f"There is no sheet {quoted(wanted)} with data. {suggestion(wanted, sheets)}")
    ranks = {name: ranking(sheet.text) if len(sheets) > 1 else 0 for name, sheet in sheets.items()}
    best = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) == 1 or not ranks[best[0]]:
        return best[0]
    best.sort(key=lambda name: sheets[name].is_hidden)
    labels = {name: f"{name} (hidden)" if sheets[name].is_hidden else name for name in best}
    question = Question(
        f"Several sheets hold data: {listed(list(labels.values()))}.",
        [Answer(label, {"sheet": name}) for name, label in labels.items()],
    )
    raise Doubt(question, "Choose one with --sheet NAME.")
