"""Insert a site in a study's river or remove one, and carry along all that was typed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ss_tui.errors import InputError, folded, listed
from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.fields import Config
from ss_tui.model.kinds import ERROR, Kind, Span, Typed
from ss_tui.model.parts import EditableSites, Origin, SiteChange
from ss_tui.study.options import GOALS
from ss_tui.study.parsing import as_text, parse_input, parse_setting
from ss_tui.study.study import Study, edited, site_names, untouched_examples, usable_config


class Changed(NamedTuple):
    study: Study
    message: str


def changeable_sites(study: Study) -> int:
    """How many sites the study has, or 0 if its design cannot change them."""
    design = designs.lookup(study.design)
    return usable_config(design, study)[design.site_setting] if isinstance(design, EditableSites) else 0


def site_at(study: Study, input_name: str) -> int | None:
    """The site that an input belongs to, or that its reach ends at."""
    design = designs.lookup(study.design)
    field = design.inputs_by_name(usable_config(design, study)).get(input_name) if design else None
    return field.site if field and field.site else None


def insert_site(study: Study, site: int) -> Changed:
    """The new site takes this number, and the sites from there down move one on."""
    design, config, allowed = _river(study)
    sites = config[design.site_setting]
    if sites + 1 not in allowed:
        raise InputError(f"A study can have at most {sites} sites. Remove one first.")
    if not 1 <= site <= sites + 1:
        raise InputError(f"A new site can be number 1 to {sites + 1}, not {site}.")
    return _Rearrangement(study, design, config, design.site_inserted(config, site)).result(f"Inserted site {site}.")


def remove_site(study: Study, site: int) -> Changed:
    design, config, allowed = _river(study)
    sites = config[design.site_setting]
    if sites - 1 not in allowed:
        raise InputError(f"This design needs at least {sites} sites. Insert another before you remove one.")
    if not 1 <= site <= sites:
        raise InputError(f"Only sites 1 to {sites} can be removed, not {site}.")
    name = site_names(study).get(str(site), f"site {site}")
    return _Rearrangement(study, design, config, design.site_removed(config, site)).result(f"Removed {name}.")


def _river(study: Study) -> tuple[EditableSites[Any], Config, Sequence[Typed]]:
    design = designs.find(study.design)
    if not isinstance(design, EditableSites):
        able = [other.title for other in designs.catalogue() if isinstance(other, EditableSites)]
        raise InputError(f"Sites can be inserted and removed only in {listed(able)}.")
    (setting,) = (setting for setting in design.settings if setting.name == design.site_setting)
    try:
        parse_setting(study.config.get(setting.name, setting.default), setting)
    except InputError as error:
        raise InputError(f"{setting.name} {error} Mend that first.") from None
    config = usable_config(design, study)
    for name in study.inputs:
        if name in design.every_input and name not in design.inputs_by_name(config):
            raise InputError(f"{name} has no place with {setting.name} = {config[setting.name]}. Remove it first.")
    return design, config, setting.choices


class _Rearrangement:
    def __init__(self, study: Study, design: Design[Any], config: Config, change: SiteChange) -> None:
        self.study, self.design, self.change = study, design, change
        self.old_config, self.new_config = config, {**config, **change.config}
        self.old_fields = design.inputs_by_name(self.old_config)
        self.new_fields = design.inputs_by_name(self.new_config)
        self.origins = {**change.origins, **self._origins_of_variation()}
        self.moved = {origin.inputs[0]: name for name, origin in self.origins.items() if origin.is_unchanged}

    def result(self, opening: str) -> Changed:
        study = self.study
        worked_out, range_notes = _with_one_range(self._worked_out())
        brand_new = [field for name, field in self.new_fields.items() if name not in self.origins]
        examples = {field.name: field.example for field in brand_new if not field.optional}
        inputs = {**self._renamed(study.inputs), **worked_out, **examples}
        in_order = {name: inputs[name] for name in self.new_fields if name in inputs}
        target, target_notes = self._target()
        changed = replace(
            edited(edited(study, "config", self.change.config), "target", target),
            inputs=in_order | inputs,
            costs=self._renamed(study.costs),
            errors=self._renamed(study.errors) | self._errors(),
            sites=self._site_names(),
            _examples={self.moved[name]: study.inputs[name] for name in untouched_examples(study) if name in self.moved}
            | examples,
        )
        notes = [*self._losses(), *self._arithmetic(worked_out), *range_notes, *target_notes]
        notes += [f"{name} is an example value: type your own." for name in examples]
        return Changed(changed, " ".join([opening, *notes]))

    def _origins_of_variation(self) -> dict[str, Origin]:
        """A survival's natural variation goes where the survival does."""
        old_sigmas = {survival: field.name for field in self.old_fields.values() for survival in field.varies}
        origins = {}
        for field in self.new_fields.values():
            origin = self.change.origins.get(field.varies[0]) if field.varies else None
            if origin and all(survival in old_sigmas for survival in origin.inputs):
                origins[field.name] = origin._replace(inputs=[old_sigmas[survival] for survival in origin.inputs])
        return origins

    def _renamed(self, table: Mapping[str, Typed]) -> dict[str, Typed]:
        """Keys that mean nothing to the design stay, to be reported as before."""
        strays = {key: value for key, value in table.items() if key not in self.design.every_input}
        return {self.moved[key]: value for key, value in table.items() if key in self.moved} | strays

    def _worked_out(self) -> dict[str, Span]:
        """The joined or split inputs, at both ends of any range. One whose source is empty stays empty."""
        found = {}
        for name, field in self.new_fields.items():
            origin = self.origins.get(name)
            if origin is None or origin.is_unchanged:
                continue
            if field.varies:
                ends = self._spread(self.origins[field.varies[0]], self.study.inputs, origin.inputs, field.kind)
            else:
                ends = self._product(origin)
            if ends:
                found[name] = ends
        return found

    def _errors(self) -> dict[str, float]:
        found = {}
        for name, origin in self.change.origins.items():
            if not origin.is_unchanged and (ends := self._spread(origin, self.study.errors, origin.inputs, ERROR)):
                found[name] = ends.low
        return found

    def _factors(self, origin: Origin) -> list[Span] | None:
        if any(name not in self.study.inputs for name in origin.inputs):
            return None
        return [_read(self.study.inputs, name, self.old_fields[name].kind) for name in origin.inputs]

    def _product(self, origin: Origin) -> Span | None:
        factors = self._factors(origin)
        if factors is None:
            return None
        lows, highs = zip(*factors, strict=True)
        return Span(_tidy(math.prod(lows) ** origin.power), _tidy(math.prod(highs) ** origin.power))

    def _spread(self, origin: Origin, table: Mapping[str, Typed], names: Sequence[str], kind: Kind) -> Span | None:
        """The SD of a joined or split value. Squared CVs add in a product, so each half of a split takes half."""
        factors = self._factors(origin)
        if factors is None or not any(name in table for name in names):
            return None
        means = [factor.low for factor in factors]
        if not all(means):
            return None

        def combined(sds: Sequence[float]) -> float:
            squared_cv = origin.power * sum((sd / mean) ** 2 for sd, mean in zip(sds, means, strict=True))
            return _tidy(math.prod(means) ** origin.power * math.sqrt(squared_cv))

        lows, highs = zip(*(_read(table, name, kind) for name in names), strict=True)
        return Span(combined(lows), combined(highs))

    def _site_names(self) -> dict[str, Typed]:
        """A name left over from a longer river goes, so that it cannot land on a new site."""
        places = {str(old): str(new) for old, new in self.change.places.items()}
        kept = [key for key in self.study.sites if key in places or not key.isdigit()]
        return {places.get(key, key): self.study.sites[key] for key in kept}

    def _target(self) -> tuple[dict[str, str | None], list[str]]:
        typed = dict(self.study.target)
        if "parameter" not in typed and any(goal in typed for goal in GOALS):
            typed["parameter"] = self.design.focus(self.old_config).solved
        changes: dict[str, str | None] = {}
        notes = []
        old_parameters = self.design.parameters_by_name(self.old_config)
        if parameter := _spelled(typed.get("parameter"), old_parameters):
            ends = old_parameters[parameter].ends
            successor = self._span_for(ends) if ends else self._successor(parameter)
            if successor != parameter:
                changes["parameter"] = successor
            if successor != parameter or not self._means_the_same(parameter):
                now = successor or self.design.focus(self.new_config).solved
                notes.append(f"The target is now on {now}.")
        if (varied := _spelled(typed.get("vary"), self.old_fields)) and self._successor(varied) != varied:
            changes["vary"] = self._successor(varied)
            notes.append(f"Solving now varies {changes['vary'] or 'the releases'}.")
        return changes, notes

    def _means_the_same(self, parameter: str) -> bool:
        old = self.design.parameters_by_name(self.old_config)[parameter]
        new = self.design.parameters_by_name(self.new_config)[parameter]
        if old.ends:
            return new.ends == tuple(self.change.places.get(site) for site in old.ends)
        return self.moved.get(parameter) == parameter

    def _successor(self, name: str) -> str | None:
        """The new input of the same sort that holds all or part of an old one."""
        for new, origin in self.origins.items():
            if name in origin.inputs and self.new_fields[new].role is self.old_fields[name].role:
                return new
        return None

    def _span_for(self, ends: tuple[int, int]) -> str:
        """The shortest span that covers the old one or, where the end can no longer be estimated, most of it."""
        spans: dict[tuple[int, int], str] = {}
        for parameter in self.design.parameters_by_name(self.new_config).values():
            if parameter.ends:
                spans.setdefault(parameter.ends, parameter.name)
        places = self.change.places
        start = max(new for old, new in places.items() if old <= ends[0])
        end = min(new for old, new in places.items() if old >= ends[1])
        end = min(end, max(last for _, last in spans))
        return spans[min(start, end - 1), end]

    def _losses(self) -> Iterator[str]:
        """The optional inputs, such as a release at the site, that had a value and now have no place."""
        used = {name for origin in self.origins.values() for name in origin.inputs}
        lost = []
        for name, field in self.old_fields.items():
            if field.optional and name not in used and self.study.inputs.get(name):
                lost.append(f"{name} = {as_text(self.study.inputs[name])}")
        lost += [f"the cost of {name}" for name in self.study.costs if name in self.old_fields and name not in used]
        if lost:
            yield f"With it went {listed(lost)}."

    def _arithmetic(self, worked_out: Mapping[str, Typed]) -> Iterator[str]:
        made = {name: origin for name, origin in self.change.origins.items() if not origin.is_unchanged}
        names = [name for name in self.new_fields if name in made]
        sources = made[names[0]].inputs
        if names[0] not in worked_out:
            empty = next(name for name in sources if name not in self.study.inputs)
            yield f"Fill in {listed(names)}: the old {empty} was empty."
        elif len(names) == 1:
            yield f"{names[0]} is the old {' times '.join(sources)}."
        else:
            yield f"The old {sources[0]} is split evenly into {listed(names)}."


def _with_one_range(values: Mapping[str, Span]) -> tuple[dict[str, Typed], list[str]]:
    """A study has one range, so only the first half of a split keeps it."""
    ranged = [name for name, ends in values.items() if ends.high > ends.low]
    typed: dict[str, Typed] = {name: ends.low for name, ends in values.items()}
    if ranged:
        typed[ranged[0]] = str(values[ranged[0]])
    return typed, [f"{ranged[0]} keeps the range, and {name} stays at its low end." for name in ranged[1:]]


def _read(table: Mapping[str, Typed], name: str, kind: Kind) -> Span:
    try:
        value = parse_input(table.get(name, 0), kind)
    except InputError as error:
        raise InputError(f"{name} {error} Mend that first.") from None
    return value if isinstance(value, Span) else Span(value, value)


def _spelled(typed: Typed | None, names: Mapping[str, object]) -> str | None:
    return next((name for name in names if typed is not None and folded(name) == folded(as_text(typed))), None)


def _tidy(number: float) -> float:
    """To about six digits, and fewer where they are as good, so that joining two halves gives back 0.9."""
    roundings = (float(f"{number:.{digits}g}") for digits in range(1, 8))
    return next(rounded for rounded in roundings if math.isclose(rounded, number, rel_tol=2e-6))
