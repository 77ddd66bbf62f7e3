"""Choosing a parameter. Survival over a span of reaches is chosen by its two ends."""

from collections.abc import Callable, Sequence
from functools import partial

from ss_tui.model.design import Parameter, by_ends
from ss_tui.model.diagram import RELEASE_SITE
from ss_tui.report.lettering import capitalised
from ss_tui.study.plan import Plan
from ss_tui.study.study import site_names
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item


def pick_parameter(planner: Shell, plan: Plan) -> None:
    """The one for the screens to show."""
    workspace = planner.workspace
    offer_parameters(planner, plan, workspace.parameter(plan), partial(setattr, workspace.bookmarks, "parameter"))


def offer_parameters(
    planner: Shell,
    plan: Plan,
    current: str,
    take: Callable[[str], object],
    is_wanted: Callable[[Parameter], bool] = lambda parameter: True,
    tests: Sequence[Item] = (),
) -> None:
    def item(name: str) -> Item:
        return Item(capitalised(plan.meaning(name)), partial(take, name), name)

    parameters = list(filter(is_wanted, plan.parameters.values()))
    items = [*tests, *(item(p.name) for p in parameters if not p.extra or (p.ends and p.name == current))]
    if any(p.extra and p.ends for p in parameters):
        items.append(Item("Survival between any two sites", partial(_offer_span, planner, plan, take), "span"))
    items += [item(p.name) for p in parameters if p.extra and not p.ends]
    start = next((item.label for item in items if item.detail == current), "")
    planner.show(Picker(planner, "What is it about?", items, start))


def _offer_span(planner: Shell, plan: Plan, take: Callable[[str], object]) -> None:
    spans = by_ends(plan.parameters)
    names = site_names(plan.study)

    def name_of(site: int) -> str:
        return names.get(str(site), f"site {site}") if site else names.get(RELEASE_SITE, "the release")

    def site_item(site: int, run: Callable[[], object]) -> Item:
        return Item(name_of(site), run, f"site {site}" if str(site) in names else "")

    def offer_ends(start: int) -> None:
        ends = [site_item(end, partial(take, name)) for (first, end), name in sorted(spans.items()) if first == start]
        planner.show(Picker(planner, f"Survival from {name_of(start)} to", ends))

    starts = sorted({start for start, _ in spans})
    planner.show(Picker(planner, "Survival from", [site_item(start, partial(offer_ends, start)) for start in starts]))
