"""ss-tui compare: the studies of a session side by side."""

from argparse import Namespace

from ss_tui.cli.reporting import report
from ss_tui.planning.comparison import entry
from ss_tui.report.data.records import comparison_record
from ss_tui.report.pages.comparison import comparison_blocks


def run(args: Namespace) -> int:
    return report(args, entry, comparison_record, lambda entries, examples: comparison_blocks(entries))
