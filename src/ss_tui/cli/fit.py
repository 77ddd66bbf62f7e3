"""ss-tui fit: estimates from last season's capture histories, and a study made of them."""

import csv
import json
import os
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ss_tui.cli import console
from ss_tui.cli.output import chosen_format, emit
from ss_tui.cli.selection import name_value_pairs
from ss_tui.errors import InputError, quoted
from ss_tui.histories.choices import choices_of
from ss_tui.histories.example import file_or_example
from ss_tui.histories.files import read_files
from ss_tui.histories.fitting import FittedData, compares_at_same_sites, fit
from ss_tui.histories.studies import Planned, studies_of
from ss_tui.report.data.fit_records import fit_csv, fit_record
from ss_tui.session.adding import add_to_session
from ss_tui.session.atomic import absolute, expanded

_FLAGS = ("sites", "by", "groups", "pool", "release", "above_one", "sheet", "id", "where", "when", "every")


def run(args: Namespace) -> int:
    form = chosen_format(args)
    # A file may have = in its name, and a value never names a file.
    assignments = [word for word in args.assignments if "=" in word and not os.path.exists(expanded(word))]
    names = [args.file, *(word for word in args.assignments if word not in assignments)]
    _check_files_exist(names[1:])
    paths = [file_or_example(expanded(name)) for name in names]
    _check_files_differ([*paths, *([args.tags] if args.tags else [])], {"--save": args.save, "--output": args.output})
    fitted = _fit(args, paths, assignments)
    planned, backup = _save(studies_of(fitted), expanded(args.save)) if args.save else ([], None)
    if form == "table":
        emit(args, _table(args, fitted, planned))
    else:
        record = fit_record(fitted, planned)
        emit(args, json.dumps(record, allow_nan=False) + "\n" if form == "json" else fit_csv(record))
    if backup:
        console.complain(f"Comments are not saved, so the old session is kept as {backup}.")
    return console.DONE


def _fit(args: Namespace, paths: Sequence[Path], assignments: list[str]) -> FittedData:
    given = name_value_pairs(assignments, "NAME=VALUE, such as dose1=0")
    choices = choices_of(
        **{flag: getattr(args, flag) for flag in _FLAGS},
        tags=expanded(args.tags) if args.tags else None,
        has_control=compares_at_same_sites(args.design or ""),
    )
    if args.sites is not None and not choices.sites:
        raise InputError("--sites is empty. Write them as A,B+C,D, where + merges B and C.")
    try:
        with console.progress_line("Reading") as progress:
            reading = read_files(paths, choices, progress)
    except InputError as error:
        raise InputError(f"{args.file}: {error}" if len(paths) == 1 else str(error)) from None
    # As a line of CSV, so that a group whose name holds a comma can be put in quotes.
    order = next(csv.reader([" ".join(args.order.split())], skipinitialspace=True)) if args.order else []
    return fit(reading, args.design or "", order, given)


def _check_files_exist(names: Sequence[str]) -> None:
    for name in names:
        if not os.path.exists(expanded(name)):
            raise InputError(f"{quoted(name)} is not a file, and not NAME=VALUE, such as dose1=0.")


def _check_files_differ(data: Sequence[Path | str], written: dict[str, str | None]) -> None:
    def real(name: Path | str) -> str:
        return os.path.realpath(absolute(expanded(name)))

    in_use = set(map(real, data))
    for flag, name in written.items():
        if not name:
            continue
        is_in_data_folder = flag == "--output" and os.path.isfile(real(name)) and os.path.dirname(real(name)) in in_use
        if real(name) in in_use or is_in_data_folder:
            raise InputError(f"{flag} would overwrite {name}, which is in use. Choose another name for it.")
        in_use.add(real(name))


def _save(planned: Sequence[Planned], path: Path) -> tuple[list[Planned], Path | None]:
    added, backup = add_to_session(path, [study for study, _ in planned])
    return [old._replace(study=study) for old, study in zip(planned, added, strict=True)], backup


def _table(args: Namespace, fitted: FittedData, planned: Sequence[Planned]) -> str:
    from ss_tui.report.pages.fit import fit_page, saved_blocks
    from ss_tui.report.text.lines import plain_text

    blocks = [*fit_page(fitted), *(saved_blocks(planned, args.save) if planned else ())]
    return plain_text(blocks, console.lettering(args.ascii), console.text_width())
