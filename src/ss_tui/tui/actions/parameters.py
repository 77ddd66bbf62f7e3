"""Choosing the parameter to show."""

from functools import partial

from ss_tui.study.plan import Plan
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item


def pick_parameter(planner: Shell, plan: Plan) -> None:
    workspace = planner.workspace
    items = [
        Item(name, partial(setattr, workspace.bookmarks, "parameter", name), p.meaning)
        for name, p in plan.parameters.items()
    ]
    planner.show(Picker(planner, "Parameter", items, workspace.parameter(plan)))
