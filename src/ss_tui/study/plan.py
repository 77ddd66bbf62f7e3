"""A plan: a study that has been read and found valid, ready to compute."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ss_tui.errors import InputError
from ss_tui.model.design import Design, Flag, Focus, Parameter
from ss_tui.model.fields import DETECTION, Config, Input, Setting, Values
from ss_tui.model.kinds import Span
from ss_tui.model.parts import Test, tests_of
from ss_tui.study.conditions import field_conflicts
from ss_tui.study.options import Checks, Target
from ss_tui.study.study import Study, linked_input, title_of
from ss_tui.study.variation import too_variable
from ss_tui.study.words import in_own_words

RANGE_POINTS = 101


class Sweep(NamedTuple):
    """The ranged input or setting, and the points that it takes."""

    name: str
    points: tuple[float, ...]
    along: Mapping[str, tuple[float, ...]] = {}
    """Other inputs that move with it, point for point."""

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
    """Every input that is set, the ranged one at its minimum, and `replicates`. Field conditions only if given."""
    sweep: Sweep | None
    target: Target
    costs: Mapping[str, float]
    checks: Checks
    warnings: tuple[str, ...] = ()
    standard_errors: Mapping[str, float] = {}
    """Of the planning values that have one."""
    beliefs: Mapping[str, float] = {}
    """Values that the planner and the analyst keep to, while the inputs hold what is true."""
    also: tuple[str, ...] = ()
    """Parameters and tests to list beside the usual ones."""

    @property
    def title(self) -> str:
        return title_of(self.study)

    @property
    def fields(self) -> Mapping[str, Input]:
        """Their meanings are in the design's own words. `named` puts them in the study's."""
        return self.design.inputs_by_name(self.config)

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return self.design.parameters_by_name(self.config)

    @property
    def tests(self) -> dict[str, Test]:
        return {test.name: test for test in tests_of(self.design, self.config)}

    def including(self, *names: str) -> "Plan":
        """With these parameters or tests listed too."""
        return self._replace(also=(*self.also, *names))

    def including_all(self) -> "Plan":
        return self.including(*self.parameters, *self.tests)

    def named(self, phrase: str) -> str:
        return in_own_words(phrase, self.study)

    def meaning(self, parameter: str) -> str:
        return self.named(self.parameters[parameter].meaning)

    @property
    def focus(self) -> Focus:
        return self.design.focus(self.config)

    @property
    def headline(self) -> str:
        """The parameter to show first."""
        chosen = "parameter" in self.study.target or (self.target.goal and not self.target.test)
        return self.target.parameter if chosen else self.focus.reported

    @property
    def releases(self) -> list[str]:
        """The releases that can be set: a linked one follows its partner."""
        return [name for name, field in self.fields.items() if field.is_release and name in self.base]

    @property
    def effort_settings(self) -> dict[str, Setting]:
        """The settings that are effort, such as years or replicates."""
        return {setting.name: setting for setting in self.design.settings if setting.effort}

    @property
    def main_effort(self) -> list[str]:
        """What solving varies unless it is told otherwise: the releases or, with none, the chances of capture."""
        return self.releases or [name for name, f in self.fields.items() if f.role is DETECTION and not f.replaces]

    @property
    def variables(self) -> list[str]:
        """The effort that solving may vary."""
        estimated = {self.target.parameter, *(name for name, p in self.parameters.items() if not p.extra)}
        detections = [name for name, field in self.fields.items() if field.role is DETECTION and name in self.base]
        return [*self.releases, *(name for name in detections if name not in estimated), *self.effort_settings]

    @property
    def guesses(self) -> list[str]:
        """The planning values in use, as against the effort that the planner chooses."""
        given = (field for name, field in self.fields.items() if field.role.guessed and name in self.base)
        return [
            field.name
            for field in given
            if self.base[field.name] != field.default or field.replaces or not field.optional
        ]

    @property
    def effects(self) -> list[str]:
        """The guesses that settle the true value of what the target tests. Solving may vary one of these too."""
        names = [name for name in self.guesses if not self.fields[name].is_field_condition]
        changes = {name: np.full(len(names) + 1, float(self.base[name])) for name in names}
        for i, name in enumerate(names, 1):
            changes[name][i] = self.base[name] * 0.99 or 0.001
        with np.errstate(all="ignore"):
            truth = self.design.truth(self.config, self.values(changes))
            usual = [name for name, parameter in self.parameters.items() if not parameter.extra]
            subjects = usual if self.target.test else [self.target.parameter]
            true_values = [np.broadcast_to(truth[subject], len(names) + 1) for subject in subjects]
        return [name for i, name in enumerate(names, 1) if any(abs(row[i] - row[0]) > 1e-12 for row in true_values)]

    def null_for(self, parameter: str) -> float | None:
        """The target's null value or, where power is wanted and none is given, the parameter's usual one."""
        target = self.target
        if target.null is not None:
            return target.null
        asks_for_power = target.one_sided or (target.goal is not None and target.goal.measure == "power")
        if self.focus.power_aim or (asks_for_power and not target.test):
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
            if field.replaces in values and name not in values:
                values[name] = values[field.replaces]
        return values

    def reshapes(self, name: str) -> bool:
        """Whether a change to this alters the design's shape, so that its values cannot broadcast."""
        return name in self.effort_settings and name != self.design.replicate_setting

    def each(self, changes: Mapping[str, Any]) -> Iterator[tuple["Plan", Values]]:
        """These changes in as few calculations as will do: one, unless they reshape the design."""
        if not any(map(self.reshapes, changes)):
            yield self, self.values(changes)
            return
        for point in zip(*(np.atleast_1d(column).tolist() for column in changes.values()), strict=True):
            plan = self.at(dict(zip(changes, point, strict=True)))
            yield plan, plan.values()

    def following(self, name: str) -> list[str]:
        """An input, and those that take its value because they are not given."""
        return [name, *(other for other, f in self.fields.items() if f.replaces == name and other not in self.base)]

    def at(self, changes: Mapping[str, float] | None = None) -> "Plan":
        """The same plan at a single point."""
        inputs = dict(changes or {})
        config = {**self.config, **{name: int(inputs.pop(name)) for name in self.effort_settings if name in inputs}}
        base = {**self.base, **inputs, "replicates": config.get(self.design.replicate_setting, 1)}
        for name, field in self.design.inputs_by_name(config).items():
            if field.optional and not (field.replaces or field.is_field_condition):
                base.setdefault(name, 0)
        return self._replace(config=config, base=base, sweep=None)

    def start(self) -> "Plan":
        """The plan at the start of its range, which must be possible."""
        for flag in self.conflicts(self.values()):
            raise InputError(f"The start of the range is impossible. {flag.message}")
        return self.at()

    def ceiling(self, name: str) -> float:
        """The most that an input can be."""
        field = self.fields[name]
        return self.base[field.at_most] if field.at_most else field.kind.high

    def conflicts(self, values: Values) -> Iterator[Flag]:
        with np.errstate(all="ignore"):
            flags = list(self.design.conflicts(self.config, values))
        yield from (flag for flag in flags if flag.where.any())
        yield from too_variable(self.fields, values)
        yield from field_conflicts(self.fields, values)
