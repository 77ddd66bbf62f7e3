"""ss-tui run: the precision of each study."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ss_tui.cli.reporting import report
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.report.data.records import analysis_record

if TYPE_CHECKING:
    from ss_tui.report.blocks import Block


def run(args: Namespace) -> int:
    def page(analyses: Sequence[Analysis]) -> Iterator["Block"]:
        # Imported here, which keeps --format json quick.
        from ss_tui.report.pages.study import analysis_blocks

        for analysis in analyses:
            yield from analysis_blocks(analysis, analysis.plan.headline if args.parameter else None)

    return report(args, analyse, analysis_record, page)
