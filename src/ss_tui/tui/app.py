"""The app's shell: it routes keys, keeps the screens in step with the workspace, and reports."""

import gc
import os
import time
from collections.abc import Awaitable
from functools import partial
from importlib import import_module
from pathlib import Path

from ss_tui.errors import InputError
from ss_tui.report.lettering import Lettering
from ss_tui.session.recovery import Recovery, Work
from ss_tui.session.state import Preferences, describe_fault
from ss_tui.tui.actions.early_escape import EarlyEscape, is_escape
from ss_tui.tui.actions.files import FileActions
from ss_tui.tui.actions.keys import KeyHandler
from ss_tui.tui.screens.view import QUIT_KEYS, View
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.errands import Errands
from ss_tui.tui.state.jobs import Jobs
from ss_tui.tui.state.keymap import Keymap
from ss_tui.tui.state.notice import LINGER, Notice
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.terminal import look as looks
from ss_tui.tui.terminal.keyboard import Input, Paste, PossibleEscape, Typing
from ss_tui.tui.terminal.textual_app import TextualApp
from ss_tui.tui.widgets.canvas import Action
from ss_tui.tui.widgets.layer import Layer


class PlannerApp(TextualApp):
    TITLE = "ss-tui"
    CSS_PATH = "app.tcss"

    def __init__(
        self, workspace: Workspace | None = None, lettering: Lettering | None = None, data: Path | None = None
    ) -> None:
        self.preferences = Preferences()
        scheme = looks.choose_scheme(os.environ, self.preferences.get("colours"))
        self.look = looks.Look(scheme, lettering or Lettering(), self.preferences.get("curves") == "braille")
        super().__init__(self.look.lettering.ascii, scheme == looks.MONO, looks.themes(), self.look.theme_name)
        self.keymap = Keymap(self.preferences.entry("keys"))
        self.workspace = workspace or Workspace()
        self.jobs = Jobs(self.perform_later, self._log_fault)
        self.errands = Errands(self.jobs, partial(setattr, self, "message"))
        self.recovery = Recovery(self._deliver_warning)
        self.files = FileActions(self, self._open_data)
        self.message = Notice()
        self.parting = ""
        self.has_model = False
        self.faults: list[Exception] = []
        self._first_data = data
        self._keys = KeyHandler(lambda: self._layers[-1])
        self._escape = EarlyEscape(self.show, self.pop_layer, self)
        self._transitions: list[Awaitable[object]] = []

    async def on_mount(self) -> None:
        await self.perform(partial(self.adopt, self.workspace))
        if self._first_data:
            await self.perform(partial(self._open_data, self._first_data))
        if self.keymap.problem:
            await self.perform(partial(self.say, self.keymap.problem, "warning"))
        if self.recovery.sees_other_copies():
            await self.perform(self.files.recovering.offer_orphans)
        if not self.has_model:
            self.call_after_refresh(self.jobs.start, self._load_model)
        self.set_timer(0.3, self._settle_in)

    async def receive(self, received: Input) -> None:
        if isinstance(received, PossibleEscape):
            await self.perform(lambda: self._escape.show(self._layers[-1]))
            return
        if self._escape.is_shown and not is_escape(received):
            await self.perform(self._escape.take_back)
        if isinstance(received, Paste):
            self.message = Notice()
            await self.perform(partial(self._keys.paste, received))
        elif isinstance(received, Typing):
            keystrokes = received.keystrokes
            if self._escape.is_shown:
                keystrokes = keystrokes[1:]
                await self.perform(self._escape.confirm)
            for step in self._keys.steps(keystrokes):
                if self.is_leaving:
                    break
                if time.monotonic() >= self.message.until:
                    self.message = Notice()
                await self.perform(step)

    async def perform(self, action: Action) -> None:
        """Every change of state comes through here, and ends with the screen and the recovery copy in step."""
        if self.is_leaving:
            return
        try:
            action()
        except InputError as error:
            self.say(str(error), "error")
        except Exception as error:
            self.say(self._log_fault(error), "error", linger=True)
        if self.is_leaving:
            return
        self._replace_obsolete_screens()
        self._keep_work()
        for layer in self._visible_layers():
            layer.request_answers()
        while self._transitions:
            await self._transitions.pop(0)
        for layer in self._visible_layers():
            layer.redraw()

    def perform_later(self, action: Action) -> None:
        """In turn with the keys. Any thread may call this."""
        self.call_later(self.perform, action)

    def show(self, layer: Layer) -> None:
        self._transitions.append(self.push_screen(layer))

    def back(self) -> None:
        if not self._escape.completes_leaving():
            self.pop_layer()

    def pop_layer(self) -> None:
        self._transitions.append(self.pop_screen())

    def say(self, text: str, tone: str = "", linger: bool = False) -> None:
        """A message that comes unasked should linger, or a key already on its way would clear it."""
        self.message = Notice(text, tone, time.monotonic() + (LINGER if linger else 0))

    def adopt(self, workspace: Workspace) -> None:
        self.workspace = workspace
        if workspace.source:
            self.preferences.remember(workspace.source.path)

    def quit_now(self) -> None:
        self.recovery.keep(None)
        self.exit()

    def commands(self, view: View) -> list[Command]:
        """Those of every screen."""
        return [
            Command(": ctrl+p", "All commands", partial(self.open_palette, view)),
            Command("d", "Start from last season's data", partial(self._open_data, None)),
            Command("? f1", "Help", partial(self._help, view), "help"),
            Command(QUIT_KEYS, "Quit", self.files.quit, "quit"),
        ]

    def open_palette(self, view: View) -> None:
        from ss_tui.tui.actions.palette import open_palette

        open_palette(self, view)

    def new_study(self) -> None:
        from ss_tui.tui.screens.welcome import NewStudyScreen

        self.show(NewStudyScreen(self))

    def restyle(self, look: looks.Look) -> None:
        self.look, self.theme = look, look.theme_name

    def note_crash(self, error: Exception) -> None:
        self.recovery.flush()
        self.parting = self._log_fault(error)

    @property
    def _layers(self) -> list[Layer]:
        return [screen for screen in self.screen_stack if isinstance(screen, Layer)]

    def _visible_layers(self) -> list[Layer]:
        layers = self._layers
        return layers[max(i for i, layer in enumerate(layers) if isinstance(layer, View)) :]

    def _replace_obsolete_screens(self) -> None:
        while any(layer.workspace is not self.workspace or layer.is_obsolete() for layer in self._layers):
            self.back()
        if not self._layers and self.workspace.tabs:
            from ss_tui.tui.screens.study import StudyScreen

            self.has_model = True
            self.show(StudyScreen(self))
        elif not self._layers:
            from ss_tui.tui.screens.welcome import WelcomeScreen

            self.show(WelcomeScreen(self))

    def _keep_work(self) -> None:
        workspace, draft = self.workspace, self._layers[-1].draft()
        studies = workspace.with_current(draft) if draft else workspace.studies
        self.recovery.keep(
            Work(studies, workspace.source) if workspace.unsaved or studies != workspace.studies else None
        )

    def _settle_in(self) -> None:
        """What can wait until the first frame is up."""
        gc.collect()
        gc.freeze()
        gc.enable()

    def _load_model(self) -> None:
        """In a worker, while the user reads the welcome screen."""
        import_module("ss_tui.tui.screens.study")
        self.jobs.deliver(partial(setattr, self, "has_model", True))

    def _help(self, view: View) -> None:
        from ss_tui.tui.screens.page import HelpPage

        self.show(HelpPage(self, view))

    def _open_data(self, path: Path | None) -> None:
        from ss_tui.tui.screens.data import open_data

        open_data(self, path)

    def _deliver_warning(self, text: str) -> None:
        self.jobs.deliver(partial(self.say, text, "warning", linger=True))

    def _log_fault(self, error: Exception) -> str:
        self.faults.append(error)
        return describe_fault(error)
