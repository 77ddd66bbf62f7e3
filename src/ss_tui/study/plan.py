"""A plan: a study that has been read and found valid, ready to compute."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ss_tui.errors import InputError
from ss_tui.model.design import Design, Flag, Parameter, Test
from ss_tui.model.fields import DETECTION, RELEASE, Config, Input, Setting, Values
from ss_tui.model.kinds import Span
from ss_tui.numbers import Num
from ss_tui.study.options import Checks, Target
from ss_tui.study.sites import with_names
from ss_tui.study.study import Study, linked_input, site_names, title_of

RANGE_POINTS = 101


class Sweep(NamedTuple):
    """The ranged input or setting, and the points that it takes."""

    name: str
    points: tuple[float, ...]

    @classmethod
    def over(cls, name: str, span: Span, whole: bool) -> "Sweep":
        even = np.linspace(span.low, span.high, RANGE_POINTS).tolist()
        points = (int(x + 0.5) if whole else float(f"{x:.12g}") for x in even)
        return cls(name, tuple(dict.fromkeys(points)))


class Plan(NamedTuple):
    study: Study
    design: Design[Any]
    config: Config
    base: Mapping[str, float]
    """Every input that is set, the ranged one at its minimum, and `replicates`."""
    sweep: Sweep | None
    target: Target
    costs: Mapping[str, float]
    checks: Checks
    warnings: tuple[str, ...] = ()
    errors: Mapping[str, float] = {}
    """Standard errors of planning values that were estimated from data."""
    also: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return title_of(self.study)

    @property
    def fields(self) -> Mapping[str, Input]:
        """Their meanings are in the design's own words. `named` puts the sites' names in."""
        return self.design.inputs_by_name(self.config)

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return self.design.parameters_by_name(self.config)

    @property
    def tests(self) -> dict[str, Test]:
        return {test.name: test for test in self.design.tests(self.config)}

    @property
    def listed_parameters(self) -> list[str]:
        """Those that results show: the usual ones, and any that were asked for."""
        wanted = {*self.also, self.target.parameter}
        return [name for name, parameter in self.parameters.items() if not parameter.extra or name in wanted]

    @property
    def listed_tests(self) -> list[str]:
        wanted = {*self.also, self.target.test}
        return [name for name, test in self.tests.items() if not test.extra or name in wanted]

    @property
    def listed_settings(self) -> list[Setting]:
        return [
            setting
            for setting in self.design.settings
            if not setting.extra or setting.name in self.study.config or self.config[setting.name] != setting.default
        ]

    @property
    def listed_inputs(self) -> list[str]:
        return [name for name, field in self.fields.items() if not field.extra or name in self.study.inputs]

    def including(self, *names: str) -> "Plan":
        """With these parameters or tests listed too."""
        return self._replace(also=(*self.also, *names))

    def including_all(self) -> "Plan":
        return self.including(*self.parameters, *self.tests)

    def named(self, phrase: str) -> str:
        return with_names(phrase, site_names(self.study))

    def meaning(self, parameter: str) -> str:
        return self.named(self.parameters[parameter].meaning)

    @property
    def headline(self) -> str:
        """The parameter to show first."""
        chosen = "parameter" in self.study.target or (self.target.goal and not self.target.test)
        return self.target.parameter if chosen else self.design.headline(self.config)

    @property
    def releases(self) -> list[str]:
        """The releases that can be set: a linked one follows its partner."""
        return [name for name, field in self.fields.items() if field.role is RELEASE and name in self.base]

    @property
    def counts(self) -> dict[str, Setting]:
        """The settings that are effort, such as years or replicates."""
        return {setting.name: setting for setting in self.design.settings if setting.effort}

    @property
    def variables(self) -> list[str]:
        """The effort that solving may vary."""
        estimated = {self.target.parameter, *(name for name, p in self.parameters.items() if not p.extra)}
        detections = [name for name, field in self.fields.items() if field.role is DETECTION and name in self.base]
        return [*self.releases, *(name for name in detections if name not in estimated), *self.counts]

    @property
    def guesses(self) -> list[str]:
        """The planning values in use, as against the effort that the planner chooses."""
        given = (field for name, field in self.fields.items() if field.role.guessed and name in self.base)
        return [field.name for field in given if self.base[field.name] or field.replaces or not field.optional]

    @property
    def effects(self) -> list[str]:
        """The guesses that settle the true value of what the target tests. Solving may vary one of these too."""
        names = self.guesses
        changes = {name: np.full(len(names) + 1, float(self.base[name])) for name in names}
        for i, name in enumerate(names, 1):
            changes[name][i] = self.base[name] * 0.99 or 0.001
        with np.errstate(all="ignore"):
            truth = self.design.truth(self.config, self.values(changes))
            subjects = self.listed_parameters if self.target.test else [self.target.parameter]
            true_values = [np.broadcast_to(truth[subject], len(names) + 1) for subject in subjects]
        return [name for i, name in enumerate(names, 1) if any(abs(row[i] - row[0]) > 1e-12 for row in true_values)]

    def null_for(self, parameter: str) -> float | None:
        """The target's null value or, where power is wanted and none is given, the parameter's usual one."""
        target = self.target
        if target.null is not None:
            return target.null
        asks_for_power = target.one_sided or (target.goal is not None and target.goal.measure == "power")
        if self.design.power_aim(self.config) or (asks_for_power and not target.test):
            return self.parameters[parameter].usual_null
        return None

    def values(self, changes: Mapping[str, Any] | None = None) -> Values:
        """The inputs as arrays. For a change to a setting other than the replicates, use `at` or `each`."""
        changed = dict(changes or {})
        if self.design.replicate_setting in changed:
            changed["replicates"] = changed.pop(self.design.replicate_setting)
        values = {name: np.array(value, float, ndmin=1) for name, value in {**self.base, **changed}.items()}
        if self.design.link and linked_input(self.design, self.config):
            values[self.design.link[1]] = values[self.design.link[0]]
        for name, field in self.fields.items():
            if field.replaces and name not in values:
                values[name] = values[field.replaces]
        return values

    def reshapes(self, name: str) -> bool:
        """Whether a change to this alters the design's shape, so that its values cannot broadcast."""
        return name in self.counts and name != self.design.replicate_setting

    def each(self, changes: Mapping[str, Any]) -> Iterator[tuple["Plan", Values]]:
        """These changes in as few calculations as will do: one, unless they reshape the design."""
        if not any(map(self.reshapes, changes)):
            yield self, self.values(changes)
            return
        for point in zip(*(np.atleast_1d(column).tolist() for column in changes.values()), strict=True):
            plan = self.at(dict(zip(changes, point, strict=True)))
            yield plan, plan.values()

    def allowed_counts(self, name: str) -> list[int]:
        """The values of a setting for which the study has every input, and its target's parameter exists."""
        linked = linked_input(self.design, self.config)

        def is_allowed(count: int) -> bool:
            config = {**self.config, name: count}
            needed = (f for f in self.design.inputs_by_name(config).values() if not (f.optional or f.derived))
            has_inputs = all(field.name in self.base or field.name == linked for field in needed)
            return has_inputs and self.target.parameter in self.design.parameters_by_name(config)

        return [int(count) for count in self.counts[name].choices if not self.reshapes(name) or is_allowed(int(count))]

    def following(self, name: str) -> list[str]:
        """An input, and those that take its value because they are not given."""
        return [name, *(other for other, f in self.fields.items() if f.replaces == name and other not in self.base)]

    def moved(self, values: Values, survival: str, to: Num) -> Values:
        """A survival at its value in one replicate. Those given for single occasions move by as much."""
        own = [name for name, field in self.fields.items() if field.replaces == survival and name in self.base]
        shifted = {name: values[name] + to - values[survival] for name in own}
        return dict.fromkeys(self.following(survival), to) | shifted

    @property
    def range_changes(self) -> Mapping[str, Any]:
        return {self.sweep.name: self.sweep.points} if self.sweep else {}

    def swept(self) -> Values:
        """The inputs along the range. One that reshapes the design is taken at its start: see `each`."""
        return self.values(None if self.sweep and self.reshapes(self.sweep.name) else self.range_changes)

    @property
    def sweep_label(self) -> str:
        assert self.sweep
        return (self.counts.get(self.sweep.name) or self.fields[self.sweep.name]).label

    @property
    def sweep_meaning(self) -> str:
        assert self.sweep
        return self.named((self.counts.get(self.sweep.name) or self.fields[self.sweep.name]).meaning)

    @property
    def sweep_is_whole(self) -> bool:
        assert self.sweep
        return self.sweep.name in self.counts or self.fields[self.sweep.name].kind.whole

    def at(self, changes: Mapping[str, float] | None = None) -> "Plan":
        """The same plan at a single point."""
        inputs = dict(changes or {})
        config = {**self.config, **{name: int(inputs.pop(name)) for name in self.counts if name in inputs}}
        base = {**self.base, **inputs, "replicates": config.get(self.design.replicate_setting, 1)}
        for name, field in self.design.inputs_by_name(config).items():
            if field.optional and not field.replaces:
                base.setdefault(name, 0)
        return self._replace(config=config, base=base, sweep=None)

    def start(self) -> "Plan":
        """The plan at the start of its range, which must be possible."""
        for flag in self.conflicts(self.values()):
            raise InputError(f"The start of the range is impossible. {flag.message}")
        return self.at()

    def with_sweep(self, name: str | None = None) -> "Plan":
        """The plan with its range or, if it has none, with one input (its main effort) from half to double."""
        if self.sweep:
            return self
        field = self.fields[name or (self.releases or self.design.effort(self.config))[0]]
        now = self.base[field.name] or (100 if field.kind.whole else 0.5)
        span = Span(now / 2, min(now * 2, self.ceiling(field.name)))
        return self._replace(sweep=Sweep.over(field.name, span, field.kind.whole))

    def ceiling(self, name: str) -> float:
        """The most that an input can be."""
        field = self.fields[name]
        return self.base[field.at_most] if field.at_most else field.kind.high

    def total(self, priced: bool = False) -> float:
        """The animals, or their cost, at the start of the range."""
        return float(self.animals(self.values(), priced)[0])

    def totals(self, priced: bool = False) -> Num:
        """The same at each point of the range."""
        return np.concatenate([plan.animals(values, priced) for plan, values in self.each(self.range_changes)])

    def animals(self, values: Values, priced: bool = False) -> Num:
        """Every animal marked, or what they all cost."""
        releases = (field for field in self.fields.values() if field.role is RELEASE)
        each = (values[f.name] * f.times * (self.costs.get(f.name, 1) if priced else 1) for f in releases)
        return sum(each, np.zeros(1)) * values["replicates"]

    def conflicts(self, values: Values) -> Iterator[Flag]:
        with np.errstate(all="ignore"):
            flags = list(self.design.conflicts(self.config, values))
        yield from (flag for flag in flags if flag.where.any())
        for field in self.fields.values():
            if field.varies and values[field.name].any():
                for survival in field.varies:
                    yield from self._too_variable(values, field.name, survival)

    def varying_scale(self, values: Values, survival: str) -> Num:
        """What turns a survival into the chance that varies. A ratio of 1 or more varies with its base."""
        base = self.fields[survival].relative_to
        return np.where(values[survival] >= 1, values[base], 1) if base else np.ones(1)

    def _too_variable(self, values: Values, sigma: str, survival: str) -> Iterator[Flag]:
        scale = np.maximum(self.varying_scale(values, survival), 1e-30)
        mean = np.minimum(values[survival] * scale, 1)
        limit = np.sqrt(mean * (1 - mean)) / scale
        where = (values[sigma] > 0) & (values[sigma] >= limit)
        if where.any():
            most = f"under {limit.min():.3g}" if limit.min() else "0"
            yield Flag(where, f"{sigma} must be {most}: a survival with the mean {survival} cannot vary more.", [sigma])
