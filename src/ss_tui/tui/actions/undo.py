"""Undo and redo."""

from collections.abc import Callable
from functools import partial

from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.layer import Shell


def undo_commands(planner: Shell, hint: str = "") -> list[Command]:
    def travel(step: Callable[[], str | None], done: str, verb: str) -> None:
        label = step()
        planner.say(f"{done} {label}." if label else f"There is nothing to {verb}.")

    return [
        Command("u ctrl+z", "Undo", partial(travel, planner.workspace.undo, "Undid", "undo"), hint),
        Command("U ctrl+y", "Redo", partial(travel, planner.workspace.redo, "Redid", "redo")),
    ]
