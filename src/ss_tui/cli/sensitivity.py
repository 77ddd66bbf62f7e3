"""ss-tui sensitivity: which guess matters most."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from ss_tui.cli import console
from ss_tui.cli.reporting import report
from ss_tui.planning.advice.sensitivity import Sensitivity, sensitivity
from ss_tui.report.blocks import Block
from ss_tui.report.data.records import sensitivity_record
from ss_tui.report.pages.sensitivity import sensitivity_page
from ss_tui.study.plan import Plan


def run(args: Namespace) -> int:
    def ask(plan: Plan) -> Sensitivity:
        with console.progress_line("Checking") as progress:
            return sensitivity(plan, plan.headline, progress, check=not args.no_check)

    return report(args, ask, sensitivity_record, _page)


def _page(answers: Sequence[Sensitivity]) -> Iterator[Block]:
    for answer in answers:
        yield from sensitivity_page(answer)
