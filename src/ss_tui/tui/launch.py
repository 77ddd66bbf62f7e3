"""Running the app on a real terminal."""

import sys
from pathlib import Path

from ss_tui.errors import InputError
from ss_tui.report.lettering import Lettering
from ss_tui.session.atomic import expanded
from ss_tui.session.files import open_session
from ss_tui.tui.actions.data_or_session import is_data
from ss_tui.tui.state.workspace import Workspace


def launch(session: str | None, lettering: Lettering, mouse: bool) -> tuple[int, str]:
    """Returns the exit status, and anything to say once the terminal is restored."""
    workspace, data = _opened(expanded(session)) if session else (Workspace(), None)

    # Imported only now, so that a file that cannot be opened is reported at once.
    from ss_tui.tui.app import PlannerApp
    from ss_tui.tui.terminal.lifeline import Lifeline

    app = PlannerApp(workspace, lettering, data)
    if sys.platform != "win32":
        from ss_tui.tui.terminal.driver import TerminalDriver

        app.driver_class = TerminalDriver
    with Lifeline(app.recovery.flush, lambda: app.jobs.deliver(app.exit)) as lifeline:
        app.run(mouse=mouse)
        if not lifeline.status:
            app.jobs.finish("export")
    is_kept = app.recovery.close()
    parting = (
        f"{app.parting}\nYour unsaved work is kept, and will be offered when you next start."
        if is_kept
        else app.parting
    )
    return lifeline.status or app.return_code or 0, parting.strip()


def _opened(path: Path) -> tuple[Workspace, Path | None]:
    """The session or, if the file is last season's data, an empty one and the file."""
    try:
        return Workspace(*open_session(path)), None
    except InputError:
        if not is_data(path):
            raise
        return Workspace(), path
