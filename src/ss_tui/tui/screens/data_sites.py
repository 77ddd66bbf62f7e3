"""Choosing, ordering and merging the sites of last season's data."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from textual.widget import Widget

from ss_tui.errors import InputError
from ss_tui.histories.arranging import short_name
from ss_tui.histories.choices import Sites
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.view import Planner, Subview
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.site_choice import SiteChoice
from ss_tui.tui.widgets.canvas import Action, Canvas, Frame
from ss_tui.tui.widgets.menu import Item, Menu

_ABOUT = (
    "Survival can be estimated as far as the last site but one: the last only shows how well the one before it "
    "detects. So go to the lowest site that you want survival to, and pool all later sites. Merge sites that are "
    "two ways past one place, such as a dam's bypass and its spillway. Leave out those that only some fish can "
    "pass, such as one in a side stream."
)


class SitesScreen(Subview):
    def __init__(
        self,
        planner: Planner,
        choice: SiteChoice,
        accept: Callable[[Sites], None],
        cancel: Action,
        notes: Sequence[str] = (),
    ) -> None:
        super().__init__(planner)
        self._choice, self._accept, self._cancel, self._notes = choice, accept, cancel, notes
        self._sites: dict[str, str] = {}
        """For each row's label, its first site."""
        self._menu = Menu([])
        self._show("")

    def caption(self) -> str:
        return "Which sites?"

    def body(self) -> Iterable[Widget]:
        yield Canvas(self._paint, "sites", self._menu.move)

    def navigate(self, key: str) -> bool:
        return self._menu.press(key)

    def hint(self) -> str:
        return self.key_hints({"space": "uses or leaves out", "< >": "move up and down", "s": "splits"})

    def commands(self) -> list[Command]:
        choice, edit = self._choice, self._edit
        return [
            Command("enter", "Use these sites", self._finish, "done"),
            Command("p", "Pool all later sites into one", partial(edit, choice.pool_later), "pool later sites"),
            Command("m", "Merge with the site above", partial(edit, choice.merge_with_above), "merge up"),
            Command("/", "Find a site", self._find, "find"),
            Command("space x", "Use this site, or leave it out", partial(edit, choice.toggle)),
            Command("s", "Split merged sites", partial(edit, choice.split)),
            Command("< u", "Move up", partial(edit, lambda site: choice.move(site, -1))),
            Command(">", "Move down", partial(edit, lambda site: choice.move(site, 1)), was="d"),
        ]

    def help_blocks(self) -> Iterable[Block]:
        return [Heading("Choosing sites"), Paragraph(_ABOUT), Bullets(self._notes)]

    def back(self) -> None:
        super().back()
        self._cancel()

    def _finish(self) -> None:
        if len(self._choice.used) < 3:
            raise InputError("Survival needs a release and at least two sites after it. Use more sites, or split some.")
        self.planner.back()
        self._accept(self._choice.sites)

    def _edit(self, change: Callable[[str], None]) -> None:
        if self._menu.item:
            site = self._sites[self._menu.item.label]
            old = self._choice.position(site)
            change(site)
            if old is not None and self._choice.position(site) is None and self._choice.used:
                site = self._choice.used[min(old, len(self._choice.used) - 1)][0]
            self._show(site)

    def _find(self) -> None:
        items = [Item(site, partial(self._show, site), f"{n:,} seen") for site, n in self._choice.animals.items()]
        self.planner.show(Picker(self.planner, "Go to a site", items))

    def _show(self, current: str) -> None:
        """Lists the sites afresh, with the cursor on this one."""
        used, unused = self._choice.used, self._choice.unused
        rows = [*used, *([site] for site in unused)]
        labels = [short_name(together) for together in rows]
        self._sites = {label: together[0] for label, together in zip(labels, rows, strict=True)}
        items = [Item(label, lambda: None, self._detail(i, rows[i])) for i, label in enumerate(labels)]
        if unused:
            items.insert(len(used), Item("Not used"))
        start = next((label for label, together in zip(labels, rows, strict=True) if current in together), "")
        self._menu.show([Item("In river order"), *items], start)

    def _detail(self, position: int, together: list[str]) -> str:
        last = len(self._choice.used) - 1
        roles = {last - 1: "survival is estimated to here", last: "the last site", 0: "the release"}
        counts = [f"{self._choice.seen_at(site):,}" for site in together]
        seen = " + ".join(counts if len(counts) <= 3 else [*counts[:2], "…"])
        return f"{seen:>13} seen   {roles.get(position, '')}".rstrip()

    def _paint(self, frame: Frame) -> None:
        for note in self._notes:
            if len(frame.lines) + len(frame.lettering.wrap(note, frame.width - 2)) > frame.height / 2:
                frame.say(f"{self.key_for('?')} says more.", "faint")
                break
            frame.say(note)
        frame.say(
            f"Go to the lowest site that you want survival to, and press {self.key_for('p')} to pool the rest.",
            "strong",
        )
        frame.row()
        self._menu.paint(frame)
