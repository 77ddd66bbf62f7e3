"""The app's shell: it routes keys, keeps the screens in step with the workspace, and reports."""

import os
import time
from collections.abc import Awaitable, Sequence
from functools import partial

from textual import events
from textual.app import App
from textual.filter import LineFilter

from ss_tui.errors import InputError
from ss_tui.report.lettering import Lettering
from ss_tui.session.recovery import Recovery, Work
from ss_tui.session.state import Preferences, describe_fault
from ss_tui.tui.actions.files import FileActions
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.study import StudyScreen
from ss_tui.tui.screens.view import View
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Jobs
from ss_tui.tui.state.notice import Notice
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.terminal import look as looks
from ss_tui.tui.terminal.driver import AsciiFilter
from ss_tui.tui.widgets import plotting
from ss_tui.tui.widgets.canvas import Action
from ss_tui.tui.widgets.catalogue import design_items
from ss_tui.tui.widgets.layer import Layer
from ss_tui.tui.widgets.menu import Item

_LINGER = 3.0


class PlannerApp(App[None], inherit_bindings=False):
    TITLE = "ss-tui"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, workspace: Workspace | None = None, lettering: Lettering | None = None) -> None:
        self.preferences = Preferences()
        scheme = looks.choose_scheme(os.environ, self.preferences.get("colours"))
        self.look = looks.Look(scheme, lettering or Lettering(), self.preferences.get("curves") == "braille")
        super().__init__(ansi_color=True if scheme == looks.MONO else None)
        for theme in looks.themes():
            self.register_theme(theme)
        self.theme = self.look.theme_name
        self.animation_level = "none"
        self.workspace = workspace or Workspace()
        self.jobs = Jobs(self.perform_later, self._log_fault)
        self.recovery = Recovery(self._deliver_warning)
        self.files = FileActions(self)
        self.message = Notice()
        self.parting = ""
        self.faults: list[Exception] = []
        self._ascii_filters = [AsciiFilter()] if self.look.lettering.ascii else []
        self._transitions: list[Awaitable[object]] = []

    async def on_mount(self) -> None:
        await self.perform(partial(self.adopt, self.workspace))
        await self.perform(self.files.offer_recovery)
        self.set_timer(0.3, lambda: self.jobs.start(plotting.preload))

    async def on_event(self, event: events.Event) -> None:
        """Keys are acted on here, one at a time, and not passed through the widgets' separate queues."""
        if isinstance(event, events.Key):
            key = event.character if event.is_printable and event.key != "space" else event.key
            if time.monotonic() >= self.message.until:
                self.message = Notice()
            await self.perform(lambda: self._layers[-1].press(key or ""))
        elif isinstance(event, events.Paste):
            self.message = Notice()
            await self.perform(lambda: self._layers[-1].paste(event.text))
        elif not isinstance(event, events.AppBlur | events.AppFocus):
            await super().on_event(event)

    async def perform(self, action: Action) -> None:
        """Every change of state comes through here, and ends with the screen and the recovery copy in step."""
        if self._exit:
            return
        try:
            action()
        except InputError as error:
            self.say(str(error), "error")
        except Exception as error:
            self.say(self._log_fault(error), "error", linger=True)
        if self._exit:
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
        self._transitions.append(self.pop_screen())

    def say(self, text: str, tone: str = "", linger: bool = False) -> None:
        """A message that comes unasked should linger, or a key already on its way would clear it."""
        self.message = Notice(text, tone, time.monotonic() + (_LINGER if linger else 0))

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
            Command("? f1", "Help", partial(self._help, view), "help"),
            Command("q ctrl+q ctrl+c", "Quit", self.files.quit, "quit"),
        ]

    def open_palette(self, view: View) -> None:
        items = [Item(c.label, c.run, c.key) for c in view.all_commands() if c.key != ":"]
        items += [item._replace(label=f"New: {item.label}", detail="") for item in design_items(self.workspace.add)]
        if self.look.scheme != looks.MONO:
            schemes = {looks.DARK: "dark", looks.LIGHT: "light", looks.TERMINAL: "the terminal's own"}
            items += [
                Item(f"Colours: {name}", partial(self._restyle, scheme=scheme)) for scheme, name in schemes.items()
            ]
        if not self.look.lettering.ascii:
            items += [
                Item(f"Curves: {name}", partial(self._restyle, braille=name == "braille"))
                for name in ("blocks", "braille")
            ]
        self.show(Picker(self, "Commands", items))

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._ascii_filters]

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

    def _help(self, view: View) -> None:
        from ss_tui.tui.screens.page import HelpPage

        self.show(HelpPage(self, view))

    def _restyle(self, scheme: str = "", braille: bool | None = None) -> None:
        self.look = self.look._replace(
            scheme=scheme or self.look.scheme, braille=self.look.braille if braille is None else braille
        )
        self.theme = self.look.theme_name
        self.preferences.put(*(("colours", scheme) if scheme else ("curves", "braille" if braille else "blocks")))

    def _deliver_warning(self, text: str) -> None:
        self.jobs.deliver(partial(self.say, text, "warning", linger=True))

    def _log_fault(self, error: Exception) -> str:
        self.faults.append(error)
        return describe_fault(error)

    def _handle_exception(self, error: Exception) -> None:
        """In place of Textual's traceback: keep the work, say a line, and leave in good order."""
        self.recovery.flush()
        self.parting = self.parting if self._exception else self._log_fault(error)
        self._return_code, self._exception = 1, self._exception or error
        self._exception_event.set()
        self._close_messages_no_wait()
