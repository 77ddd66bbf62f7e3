"""ss-tui solve: how many animals meet a target."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from ss_tui.cli import console
from ss_tui.cli.reporting import report
from ss_tui.planning.solving.solution import Solution
from ss_tui.planning.solving.solve import solve
from ss_tui.report.blocks import Block
from ss_tui.report.data.records import solution_record
from ss_tui.report.pages.solution import solution_page
from ss_tui.study.plan import Plan


def run(args: Namespace) -> int:
    def ask(plan: Plan) -> Solution:
        with console.progress_line("Checking") as progress:
            return solve(plan, progress, check=not args.no_check)

    return report(args, ask, solution_record, _page, _status)


def _page(solutions: Sequence[Solution]) -> Iterator[Block]:
    for solution in solutions:
        yield from solution_page(solution)


def _status(solution: Solution) -> int:
    return console.OUT_OF_REACH if solution.setting is None else console.DONE
