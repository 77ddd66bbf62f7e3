"""Inserting a site in a river, or removing one."""

from collections.abc import Callable
from functools import partial

from ss_tui.study.site_changes import Changed, changeable_sites, insert_site, remove_site, site_at
from ss_tui.study.sites import with_names
from ss_tui.study.study import Study, site_names
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item
from ss_tui.tui.widgets.sheet import Sheet


class SiteActions:
    """Each asks where, starting from the site under the cursor."""

    def __init__(self, planner: Shell, sheet: Sheet) -> None:
        self._planner, self._workspace, self._sheet = planner, planner.workspace, sheet

    def commands(self) -> list[Command]:
        if not changeable_sites(self._workspace.study):
            return []
        return [
            Command("I", "Insert a site, splitting a reach", self._offer_to_insert),
            Command("X", "Remove a site, joining its reaches", self._offer_to_remove),
        ]

    def _offer_to_insert(self) -> None:
        count = changeable_sites(self._workspace.study)
        reaches = ["release to site 1", *(f"site {site - 1} to site {site}" for site in range(2, count + 1))]
        places = [*(f"in the reach from {reach}" for reach in reaches), f"below site {count}"]
        self._offer("Insert a site", places, insert_site, "inserting a site")

    def _offer_to_remove(self) -> None:
        sites = [f"site {site}" for site in range(1, changeable_sites(self._workspace.study) + 1)]
        self._offer("Remove a site", sites, remove_site, "removing a site")

    def _offer(self, title: str, places: list[str], change: Callable[[Study, int], Changed], step: str) -> None:
        def apply(site: int) -> None:
            changed = change(self._workspace.study, site)
            self._workspace.change(changed.study, step)
            self._planner.say(f"{changed.message} u undoes that.")

        names = site_names(self._workspace.study)
        items = [Item(with_names(place, names), partial(apply, n), str(n)) for n, place in enumerate(places, 1)]
        start = items[min(self._site_under_cursor(), len(items)) - 1]
        self._planner.show(Picker(self._planner, title, items, start.label))

    def _site_under_cursor(self) -> int:
        cell = self._sheet.cell
        if cell and cell.table == "sites" and cell.key.isdecimal():
            return max(int(cell.key), 1)
        return (cell and site_at(self._workspace.study, cell.key)) or 1
