"""The commands that answer a question for each study: run, solve, simulate, sensitivity and compare.

Modules that only some commands or formats need are imported there, which keeps `run --format json` quick.
"""

import os
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ss_tui.cli import console
from ss_tui.cli.selection import select
from ss_tui.errors import InputError
from ss_tui.report import records
from ss_tui.session.atomic import expanded, write_file
from ss_tui.study.checking import require
from ss_tui.study.plan import Plan
from ss_tui.study.study import title_of

if TYPE_CHECKING:
    from ss_tui.report.document import Block

_FORMATS = {".csv": "csv", ".json": "json", ".txt": "table", "": "table"}


def report(args: Namespace) -> int:
    form = _format(args)
    studies, examples = select(args)
    ask, record_of = _question(args.command)
    answers, rows, status = [], [], console.DONE
    for study in studies:
        try:
            answer = ask(require(study))
        except InputError as error:
            console.complain(f"{title_of(study)}: {error}")
            rows.append(records.error_record(study, str(error)))
            status = console.BAD_INPUT
            continue
        answers.append(answer)
        if args.command == "solve" and answer.setting is None and status == console.DONE:
            status = console.OUT_OF_REACH
        if form != "table":
            rows.append(record_of(answer) | ({"examples": examples} if examples else {}))
    if answers or (form == "json" and not args.output):
        emit(args, _table(args, answers, examples) if form == "table" else _data(form, rows))
    return status


def emit(args: Namespace, text: str) -> None:
    if args.output:
        write_file(destination(args, args.output), text.encode())
    else:
        console.write_out(text)


def destination(args: Namespace, name: str) -> Path:
    path, source = expanded(name), expanded(getattr(args, "target", ""))
    if os.path.isfile(path) and os.path.isfile(source) and path.samefile(source):
        raise InputError(f"{path} is the session itself. Choose another name for the output.")
    return path


def _format(args: Namespace) -> str:
    extension = Path(args.output or "").suffix.lower()
    if not args.format and extension not in _FORMATS:
        raise InputError(
            f"Cannot tell the format from {args.output}. End the name in .csv, .json or .txt, or give --format."
        )
    return str(args.format or _FORMATS[extension])


def _question(command: str) -> tuple[Callable[[Plan], Any], Callable[[Any], records.Record]]:
    if command == "run":
        from ss_tui.planning.analysis import analyse

        return analyse, records.analysis_record
    from ss_tui.planning import comparison, sensitivity, simulation, solving

    def simulate(plan: Plan) -> simulation.Simulation:
        with console.progress_line("Simulating") as progress:
            return simulation.simulate(plan, progress)

    questions: dict[str, tuple[Callable[[Plan], Any], Callable[[Any], records.Record]]] = {
        "solve": (solving.solve, records.solution_record),
        "simulate": (simulate, records.simulation_record),
        "sensitivity": (
            lambda plan: sensitivity.sensitivity(plan, plan.headline),
            records.sensitivity_record,
        ),
        "compare": (comparison.entry, records.comparison_record),
    }
    return questions[command]


def _data(form: str, rows: Sequence[records.Record]) -> str:
    if form == "json":
        return records.to_json(rows)
    from ss_tui.report.spreadsheet import to_csv

    return to_csv(rows)


def _table(args: Namespace, answers: Sequence[Any], examples: Sequence[str]) -> str:
    from ss_tui.report.text import plain_text

    return plain_text(_blocks(args, answers, examples), console.lettering(args.ascii), console.text_width())


def _blocks(args: Namespace, answers: Sequence[Any], examples: Sequence[str]) -> Iterator["Block"]:
    from ss_tui.report import answer_pages, study_pages

    if args.command == "compare":
        yield from answer_pages.comparison_blocks(answers)
        return
    for answer in answers:
        if args.command == "run":
            yield from study_pages.analysis_blocks(answer, examples, answer.plan.headline if args.parameter else None)
        else:
            yield from answer_pages.answer_blocks(answer, answer.plan.headline, examples)
