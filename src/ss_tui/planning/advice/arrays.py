"""What another array is worth: the tags that a second, independent one at each site would save."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ss_tui.planning.solving.by_formula import by_formula
from ss_tui.study.plan import Plan
from ss_tui.study.study import site_names


class SecondArray(NamedTuple):
    site: str
    inputs: Mapping[str, float]
    """The site's inputs with a second array. Empty while its own detection is not known, or is less than S*P."""
    detection: float | None
    animals: int | None
    """What the formula then asks for, or None if the goal is out of reach."""
    saved: int | None


def doubled(detection: float) -> float:
    return 1 - (1 - detection) ** 2


def second_arrays(plan: Plan) -> list[SecondArray]:
    """By the formula, and with the releases as what is varied."""
    if not plan.releases:
        return []
    vary = plan.target.vary if plan.target.vary in plan.releases else None
    plan = plan._replace(target=plan.target._replace(vary=vary))
    now, found = _animals(plan), []
    for site, detection, inputs in _sites(plan):
        animals = _animals(plan.at(inputs)) if inputs else None
        saved = None if now is None or animals is None else now - animals
        found.append(SecondArray(site, inputs, detection, animals, saved))
    return found


def _animals(plan: Plan) -> int | None:
    answer = by_formula(plan).answer
    return answer.animals if answer else None


def _sites(plan: Plan) -> Iterator[tuple[str, float | None, dict[str, float]]]:
    """Each site, its detection, and its inputs with a second array. Groups may each have an input for one site."""
    effects, by_site = plan.effects, dict[str, list[str]]()
    for name, field in plan.fields.items():
        if field.array and name not in effects:
            by_site.setdefault(_site_of(plan, name), []).append(name)
    for site, names in by_site.items():
        own = plan.checks.last_detection
        if not plan.fields[names[0]].with_survival:
            yield site, plan.base[names[0]], {name: doubled(plan.base[name]) for name in names}
        elif own is None or own < max(plan.base[name] for name in names):
            yield site, None, {}
        else:
            yield site, own, {name: plan.base[name] / own * doubled(own) for name in names}


def _site_of(plan: Plan, name: str) -> str:
    """As the design speaks of it, such as "array 2"."""
    field = plan.fields[name]
    stop = next((stop for stop in plan.design.diagram(plan.config).stops if stop.key == str(field.site)), None)
    if stop and (not field.with_survival or stop.key in site_names(plan.study)):
        return plan.named(stop.title.lower())
    return "the site" if not field.with_survival else "the last site"
