"""Driving the app headless, as a user at the keyboard would."""

import asyncio
from contextlib import asynccontextmanager

from textual import events

from ss_tui.report.lettering import Lettering
from ss_tui.tui.app import PlannerApp
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.terminal.keyboard import Keyboard
from ss_tui.tui.terminal.textual_app import Received


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self._keyboard, self._clock = Keyboard(), 0.0

    @property
    def study(self):
        return self.app.workspace.study

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def screen(self):
        """All that shows, with runs of spaces as one."""
        return " ".join(" ".join(self.lines).split())

    async def press(self, keys):
        """Words are keys' names, and 'quoted_text' is typed, with _ for a space. All are sent in one burst."""
        for word in keys.split():
            for key in word[1:-1].replace("_", " ") if word.startswith("'") else [word]:
                self.app.post_message(events.Key("space" if key == " " else key, key if len(key) == 1 else None))
        await self.settle()

    async def send(self, *reads):
        """What a terminal sends, in reads that come 0.3 s apart by a clock of our own."""
        for data in reads:
            self._clock += 0.3
            self._post(self._keyboard.tick(self._clock))
            self._post(self._keyboard.feed(data if isinstance(data, bytes) else data.encode(), self._clock))
        await self.settle()

    async def wait(self, seconds):
        self._clock += seconds
        self._post(self._keyboard.tick(self._clock))
        await self.settle()

    def _post(self, inputs):
        for received in inputs:
            self.app.post_message(Received(received))

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.settle()

    async def click(self, text, button=1):
        y, line = next((y, line) for y, line in enumerate(self.lines) if text in line)
        await self.pilot.click(offset=(line.index(text), y), button=button)
        await self.settle()

    async def settle(self):
        for _ in range(2):
            caught_up = asyncio.Event()
            if self.app.is_leaving or not self.app.call_later(caught_up.set):
                return
            while not self.app.is_leaving and (self.app.jobs.busy or not caught_up.is_set()):
                await asyncio.sleep(0.005)
            if not self.app.is_leaving:
                await self.pilot.pause()


@asynccontextmanager
async def using(*studies, size=(80, 24), workspace=None, ascii=False, faults=0):
    app = PlannerApp(workspace or Workspace(studies), Lettering(ascii))
    async with app.run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        yield user
    app.recovery.close()
    if len(app.faults) != faults:
        raise ExceptionGroup("the app met unexpected errors", app.faults or [AssertionError("none")])
