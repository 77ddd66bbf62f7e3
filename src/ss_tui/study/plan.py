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
    """The ranged input and the points that it takes."""

    name: str
    points: tuple[float, ...]

    @classmethod
    def over(cls, field: Input, span: Span) -> "Sweep":
        even = np.linspace(span.low, span.high, RANGE_POINTS).tolist()
        points = (int(x + 0.5) if field.kind.whole else float(f"{x:.12g}") for x in even)
        return cls(field.name, tuple(dict.fromkeys(points)))


class Plan(NamedTuple):
    study: Study
    design: Design[Any]
    config: Config
    base: Mapping[str, float]
    """Every input that can be set, the ranged one at its minimum, and `replicates`."""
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
        return [setting for setting in self.design.settings if not setting.extra or setting.name in self.study.config]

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
    def variables(self) -> list[str]:
        """What solving may vary."""
        detections = [name for name, field in self.fields.items() if field.role is DETECTION and name in self.base]
        replicates = ["replicates"] if "replicates" in self.config else []
        return [*self.releases, *(name for name in detections if name not in self.listed_parameters), *replicates]

    def values(self, changes: Mapping[str, Any] | None = None) -> Values:
        values = {name: np.array(value, float, ndmin=1) for name, value in {**self.base, **(changes or {})}.items()}
        if self.design.link and linked_input(self.design, self.config):
            values[self.design.link[1]] = values[self.design.link[0]]
        for name, field in self.fields.items():
            if field.replaces and name not in values:
                values[name] = values[field.replaces]
        return values

    def following(self, name: str) -> list[str]:
        """An input, and those that take its value because they are not given."""
        return [name, *(other for other, f in self.fields.items() if f.replaces == name and other not in self.base)]

    def swept(self) -> Values:
        return self.values({self.sweep.name: self.sweep.points} if self.sweep else None)

    def at(self, changes: Mapping[str, float] | None = None) -> "Plan":
        """The same plan at a single point."""
        return self._replace(base={**self.base, **(changes or {})}, sweep=None)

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
        return self._replace(sweep=Sweep.over(field, Span(now / 2, min(now * 2, field.kind.high))))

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
