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
from ss_tui.errors import InputError
from ss_tui.histories.choices import Choices, checked, parse_sites
from ss_tui.histories.example import file_or_example
from ss_tui.histories.files import read_file
from ss_tui.histories.fitting import Fit, fit
from ss_tui.histories.studies import Planned, studies_of
from ss_tui.report.data.fit_records import fit_csv, fit_record
from ss_tui.session.adding import add_to_session
from ss_tui.session.atomic import expanded


def run(args: Namespace) -> int:
    form, path = chosen_format(args), file_or_example(expanded(args.file))
    _check_files_differ({"the data": path, "--save": args.save, "--output": args.output})
    fitted = _fit(args, path)
    planned, backup = _save(studies_of(fitted), expanded(args.save)) if args.save else ([], None)
    if form == "table":
        emit(args, _table(args, fitted, path.name, planned))
    else:
        record = fit_record(fitted, planned)
        emit(args, json.dumps(record, allow_nan=False) + "\n" if form == "json" else fit_csv(record))
    if backup:
        console.complain(f"Comments are not saved, so the old session is kept as {backup}.")
    return console.DONE


def _fit(args: Namespace, path: Path) -> Fit:
    given = name_value_pairs(args.assignments, "NAME=VALUE, such as dose1=0")
    sites = () if args.sites is None else parse_sites(args.sites)
    choices = checked(
        Choices(
            sites, args.by or "", args.groups, args.pool, args.release or "", args.above_one or "", args.sheet or ""
        )
    )
    try:
        with console.progress_line("Reading") as progress:
            reading = read_file(path, choices, progress)
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from None
    # As a line of CSV, so that a group whose name holds a comma can be put in quotes.
    order = next(csv.reader([" ".join(args.order.split())], skipinitialspace=True)) if args.order else []
    return fit(reading, args.design or "", order, given)


def _check_files_differ(names: dict[str, Path | str | None]) -> None:
    roles: dict[str, str] = {}
    for role, name in names.items():
        if name and roles.setdefault(os.path.realpath(expanded(name)), role) != role:
            raise InputError(f"{role} would overwrite {name}, which is in use. Choose another name for it.")


def _save(planned: Sequence[Planned], path: Path) -> tuple[list[Planned], Path | None]:
    added, backup = add_to_session(path, [study for study, _ in planned])
    return [old._replace(study=study) for old, study in zip(planned, added, strict=True)], backup


def _table(args: Namespace, fitted: Fit, file_name: str, planned: Sequence[Planned]) -> str:
    from ss_tui.report.pages.fit import fit_page, saved_blocks
    from ss_tui.report.text.lines import plain_text

    blocks = [*fit_page(fitted, file_name), *(saved_blocks(planned, args.save) if planned else ())]
    return plain_text(blocks, console.lettering(args.ascii), console.text_width())
