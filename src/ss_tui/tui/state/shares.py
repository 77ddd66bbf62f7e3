"""The last of a column of shares, which is whatever the others leave."""

from ss_tui.errors import InputError
from ss_tui.study.parsing import as_text, parse_number
from ss_tui.study.plan import Plan
from ss_tui.tui.state.cells import Cell

_ROUNDING = 0.015


def require_rest(plan: Plan | None, cell: Cell, typed: object) -> None:
    """Shares that were rounded, such as three of 33%, pass."""
    if plan is None or typed is None or cell.kind is None:
        raise InputError("This share is what the others leave. Enter goes on.")
    rest = plan.design.derive(plan.config, plan.start().values())[cell.key][0]
    if abs(parse_number(as_text(typed), cell.kind) - rest) > _ROUNDING:
        raise InputError(f"The other shares leave {rest:.3g}. Change those, or press Enter to go on.")
