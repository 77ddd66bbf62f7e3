"""ss-tui simulate: whether the formula holds."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

from ss_tui.cli import console
from ss_tui.cli.reporting import report
from ss_tui.planning.simulating.simulation import Simulation, simulate
from ss_tui.report.blocks import Block
from ss_tui.report.data.records import simulation_record
from ss_tui.report.pages.simulation import simulation_page
from ss_tui.study.plan import Plan


def run(args: Namespace) -> int:
    return report(args, _simulate, simulation_record, _page)


def _simulate(plan: Plan) -> Simulation:
    with console.progress_line("Simulating") as progress:
        return simulate(plan, progress)


def _page(simulations: Sequence[Simulation]) -> Iterator[Block]:
    for simulation in simulations:
        yield from simulation_page(simulation, simulation.plan.headline)
