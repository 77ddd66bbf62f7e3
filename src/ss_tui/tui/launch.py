"""Running the app on a real terminal."""

import sys
from collections.abc import Callable
from pathlib import Path

from ss_tui.errors import InputError
from ss_tui.report.lettering import Lettering
from ss_tui.session.atomic import expanded
from ss_tui.tui.actions.data_or_session import is_data
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.terminal.stock_palette import leave_out_stock_palette

_EXPORT_FAILED = 2
"""As for `ss-tui export`."""


def launch(session: str | None, lettering: Lettering, mouse: bool, say: Callable[[str], object]) -> int:
    """Returns the exit status. `say` is called only once the terminal is restored."""
    workspace, data = _opened(expanded(session)) if session else (Workspace(), None)

    leave_out_stock_palette()
    # Imported only now, so that a file that cannot be opened is reported at once.
    from ss_tui.tui.app import PlannerApp
    from ss_tui.tui.terminal.lifeline import Lifeline

    app = PlannerApp(workspace, lettering, data)
    if sys.platform != "win32":
        from ss_tui.tui.terminal.driver import TerminalDriver

        app.driver_class = TerminalDriver
    with Lifeline(app.recovery.flush, lambda: app.jobs.deliver(app.exit)) as lifeline:
        app.run(mouse=mouse)
        is_kept = app.recovery.close()
        if app.parting:
            say(app.parting)
        if is_kept:
            say("Your unsaved work is kept, and will be offered when you next start.")
        if not lifeline.status and not app.errands.finish(say):
            return _EXPORT_FAILED
    return lifeline.status or app.return_code or 0


def _opened(path: Path) -> tuple[Workspace, Path | None]:
    """The session or, if the file is last season's data, an empty one and the file."""
    from ss_tui.session.files import open_session

    try:
        return Workspace(*open_session(path)), None
    except InputError:
        if not is_data(path):
            raise
        return Workspace(), path
