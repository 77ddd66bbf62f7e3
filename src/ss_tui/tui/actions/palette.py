"""The list of every command, and the choices of colours and curves that only it offers."""

from collections.abc import Iterator
from functools import partial
from typing import Protocol

from ss_tui import starters
from ss_tui.session.state import Preferences
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.terminal.look import DARK, LIGHT, MONO, TERMINAL, Look
from ss_tui.tui.widgets.catalogue import starter_item
from ss_tui.tui.widgets.design_list import design_items
from ss_tui.tui.widgets.layer import Layer, Shell
from ss_tui.tui.widgets.menu import Item

_SCHEMES = {DARK: "dark", LIGHT: "light", TERMINAL: "the terminal's own"}


class Restylable(Shell, Protocol):
    preferences: Preferences

    def restyle(self, look: Look) -> None: ...


def open_palette(planner: Restylable, screen: Layer) -> None:
    keymap = screen.keymap
    items = [Item(c.label, c.run, keymap.shown(c.keys)) for c in screen.all_commands() if c.key != ":"]
    add = planner.workspace.add
    new = [*(starter_item(starter, add) for starter in starters.catalogue()), *design_items(add)]
    items += [item._replace(label=f"New: {item.label}", detail="") for item in new]
    planner.show(Picker(planner, "Commands", [*items, *_look_items(planner)]))


def _look_items(planner: Restylable) -> Iterator[Item]:
    def choose(preference: str, name: str, look: Look) -> None:
        planner.restyle(look)
        planner.preferences.put(preference, name)

    look = planner.look
    if look.scheme != MONO:
        for scheme, name in _SCHEMES.items():
            yield Item(f"Colours: {name}", partial(choose, "colours", scheme, look._replace(scheme=scheme)))
    if not look.lettering.ascii:
        for name in ("blocks", "braille"):
            yield Item(f"Curves: {name}", partial(choose, "curves", name, look._replace(braille=name == "braille")))
