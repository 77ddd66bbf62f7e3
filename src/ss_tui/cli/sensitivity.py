"""ss-tui sensitivity: which guess matters most."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from ss_tui.cli.reporting import report
from ss_tui.planning.sensitivity import Sensitivity, sensitivity
from ss_tui.report.blocks import Block
from ss_tui.report.data.records import sensitivity_record
from ss_tui.report.pages.sensitivity import sensitivity_page


def run(args: Namespace) -> int:
    return report(args, lambda plan: sensitivity(plan, plan.headline), sensitivity_record, _page)


def _page(answers: Sequence[Sensitivity], examples: Sequence[str]) -> Iterator[Block]:
    for answer in answers:
        yield from sensitivity_page(answer, examples)
