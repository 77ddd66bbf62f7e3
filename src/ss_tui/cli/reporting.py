"""What the commands that answer a question for each study share."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

from ss_tui.cli import console
from ss_tui.cli.output import chosen_format, emit
from ss_tui.cli.selection import select
from ss_tui.errors import InputError
from ss_tui.report.data.records import Record, error_record, to_json
from ss_tui.study.checking import require
from ss_tui.study.plan import Plan
from ss_tui.study.study import title_of

if TYPE_CHECKING:
    from ss_tui.report.blocks import Block

Answer = TypeVar("Answer")


def report(
    args: Namespace,
    ask: Callable[[Plan], Answer],
    record_of: Callable[[Answer], Record],
    page_of: Callable[[Sequence[Answer]], Iterable["Block"]],
    status_of: Callable[[Answer], int] = lambda answer: console.DONE,
) -> int:
    """Ask of every study, and write the answers. One bad study does not stop the others."""
    form = chosen_format(args)
    studies = select(args)
    answers, records = [], []
    for study in studies:
        try:
            plan = require(study)
            answer = ask(plan.including_all() if getattr(args, "all", False) else plan)
        except InputError as error:
            console.complain(f"{title_of(study)}: {error}")
            records.append(error_record(study, str(error)))
            continue
        answers.append(answer)
        if form != "table":
            records.append(record_of(answer))
    if answers or (form == "json" and not args.output):
        emit(args, _table(args, page_of(answers)) if form == "table" else _data(form, records))
    if len(answers) < len(studies):
        return console.BAD_INPUT
    return max(map(status_of, answers))


def _data(form: str, records: Sequence[Record]) -> str:
    if form == "json":
        return to_json(records)
    from ss_tui.report.data.spreadsheet import to_csv

    return to_csv(records)


def _table(args: Namespace, blocks: Iterable["Block"]) -> str:
    from ss_tui.report.text.lines import plain_text

    return plain_text(blocks, console.lettering(args.ascii), console.text_width())
