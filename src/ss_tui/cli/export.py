"""ss-tui export: a graph, a diagram or a report."""

from argparse import Namespace

from ss_tui.cli import console
from ss_tui.cli.output import destination
from ss_tui.cli.selection import select
from ss_tui.errors import InputError, quoted
from ss_tui.planning.formula.analysis import analyse
from ss_tui.report import exports
from ss_tui.report.graph import curve_of
from ss_tui.report.pages.study import picture_of
from ss_tui.study.checking import require
from ss_tui.study.study import title_of


def run(args: Namespace) -> int:
    if not (args.graph or args.diagram or args.report):
        raise InputError("Say what to export: --graph FILE, --diagram FILE or --report FILE.")
    studies = select(args)
    plans = []
    for study in studies:
        try:
            plans.append(require(study))
        except InputError as error:
            console.complain(f"{title_of(study)}: {error}")
    if not plans:
        return console.BAD_INPUT
    plan = next((plan for plan in plans if plan.sweep and args.graph), plans[0])
    offered = (
        (args.graph, exports.graph_export(lambda: curve_of(plan, plan.headline))),
        (
            args.diagram,
            exports.diagram_export(lambda: picture_of(analyse(plan.at(), with_tests=False)), plan.title),
        ),
        (args.report, exports.report_export(studies)),
    )
    wanted = [(destination(args, name), item) for name, item in offered if name]
    for path, item in wanted:
        item.kind_for(path)
    for path, item in wanted:
        with console.progress_line(f"Writing the {item.what}") as progress:
            warnings = item.save(path, progress)
        for warning in warnings:
            console.complain(f"{path}: {warning}")
    if len(studies) > 1 and (args.graph or args.diagram):
        console.complain(f"Drew {quoted(plan.title)}. Use --study NAME for another.")
    if args.graph and not plan.sweep:
        console.complain("No input has a range, so the graph takes the study's effort from half to double.")
    return console.DONE if len(plans) == len(studies) else console.BAD_INPUT
