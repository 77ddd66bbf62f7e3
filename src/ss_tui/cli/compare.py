"""ss-tui compare: the studies of a session side by side."""

from argparse import Namespace

from ss_tui.cli import console
from ss_tui.cli.reporting import report
from ss_tui.planning.advice.comparison import Entry, entry
from ss_tui.report.data.records import comparison_record
from ss_tui.report.pages.comparison import comparison_blocks
from ss_tui.study.plan import Plan


def run(args: Namespace) -> int:
    def ask(plan: Plan) -> Entry:
        with console.progress_line("Checking") as progress:
            return entry(plan, plan.headline, progress, check=not args.no_check)

    return report(args, ask, comparison_record, comparison_blocks)
