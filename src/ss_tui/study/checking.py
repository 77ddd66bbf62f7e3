"""From a study as typed to a plan, or to the problems that stand in the way."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple, TypeVar

from ss_tui.errors import InputError, folded, listed, nearest, quoted, suggestion
from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.fields import RELEASE, Config
from ss_tui.model.kinds import ERROR, PRICE, Span, Typed
from ss_tui.study import options, parsing
from ss_tui.study.options import Checks, Goal, Target
from ss_tui.study.parsing import as_text
from ss_tui.study.plan import Plan, Sweep
from ss_tui.study.study import TABLES, Study, Table, known_keys, linked_input, usable_config

T = TypeVar("T")
_MOST_SUGGESTIONS = 20
_KINDS_OF_KEY = {
    "config": "a setting of this design",
    "inputs": "an input of this design",
    "target": "part of a target",
    "costs": "a release of this study",
    "checks": "one of the checks",
    "sites": "a site",
    "errors": "an input of this design",
}


class Problem(NamedTuple):
    table: Table | None
    key: str
    message: str


class Checked(NamedTuple):
    problems: tuple[Problem, ...]
    plan: Plan | None
    """Present whenever the inputs are usable, even if the target is not."""


def require(study: Study) -> Plan:
    problems, plan = check(study)
    if problems or plan is None:
        raise InputError(summary(problems))
    return plan


def summary(problems: Iterable[Problem]) -> str:
    messages = list(dict.fromkeys(problem.message for problem in problems))
    return " ".join(messages[:4]) + (
        f" ({len(messages) - 4} more will show once these are mended.)" if len(messages) > 4 else ""
    )


def check(study: Study) -> Checked:
    try:
        design = designs.find(study.design)
    except InputError as error:
        return Checked((Problem(None, "design", str(error)),), None)
    reader = _Reader(study, design)
    plan = reader.plan()
    return Checked(tuple(reader.problems), plan)


class _Reader:
    def __init__(self, study: Study, design: Design[Any]) -> None:
        self.study = study
        self.design = design
        self.config: Config = usable_config(design, study)
        self.fields = design.inputs_by_name(self.config)
        self.problems: list[Problem] = []

    def plan(self) -> Plan | None:
        self._strays()
        self._unknown("sites", known_keys(self.design, "sites"))
        for setting in self.design.settings:
            self._read("config", setting.name, partial(parsing.parse_setting, setting=setting))
        config_is_sound = not any(problem.table == "config" for problem in self.problems)
        self._unknown("config", [setting.name for setting in self.design.settings])
        typable = [name for name, field in self.fields.items() if not field.derived]
        self._unknown("inputs", typable if config_is_sound else self.design.every_input)
        base, sweep, warnings = self._inputs()
        default = Target(self.design.default_parameter(self.config))
        plan = Plan(self.study, self.design, self.config, base, sweep, default, {}, Checks(), warnings)
        if not self.problems:
            for flag in plan.conflicts(plan.swept()):
                if flag.where.all():
                    self.problems += [Problem("inputs", name, flag.message) for name in flag.inputs]
        usable = not self.problems
        plan = plan._replace(
            target=self._target(plan), costs=self._costs(), checks=self._checks(), errors=self._errors()
        )
        return plan if usable else None

    def _inputs(self) -> tuple[dict[str, float], Sweep | None, tuple[str, ...]]:
        base: dict[str, float] = {"replicates": self.config.get(self.design.replicate_setting, 1)}
        sweep, given = None, {}
        linked = linked_input(self.design, self.config)
        for name, field in self.fields.items():
            if field.derived or (field.replaces and name not in self.study.inputs):
                continue
            value = given[name] = self._read("inputs", name, partial(parsing.parse_input, kind=field.kind))
            if name == linked:
                continue
            if name not in self.study.inputs and not field.optional:
                self._refuse("inputs", name, f"{name} is missing ({field.meaning}). Give {field.kind.allowed}.")
            if isinstance(value, Span):
                if sweep:
                    self._refuse(
                        "inputs",
                        name,
                        f"Only one input may have a range, and {sweep.name} has one. Give {name} one value.",
                    )
                sweep, value = sweep or Sweep.over(field, value), value.low
            base[name] = value or 0
        if self.design.link and linked and given[linked] not in (None, given[self.design.link[0]]):
            own = self.study.inputs[linked]
            return (
                base,
                sweep,
                (f"{linked} is linked to {self.design.link[0]}, so its own value of {own} is not used.",),
            )
        return base, sweep, ()

    def _target(self, plan: Plan) -> Target:
        self._unknown("target", options.TARGET_KEYS)
        found = self._numbers("target", options.GOALS | options.LEVELS)
        goals = [Goal(name, found.pop(name)) for name in options.GOALS if name in found]
        for extra in goals[1:]:
            self._refuse("target", extra.measure, f"A target has one goal. Keep {goals[0].measure} or {extra.measure}.")
        choices = {
            "parameter": list(plan.parameters),
            "test": [test.name for test in self.design.tests(self.config)],
            "vary": plan.variables,
        }
        linked = linked_input(self.design, self.config)
        aliases = {linked.casefold(): self.design.link[0]} if linked and self.design.link else {}
        for key, names in choices.items():
            if (choice := self._read("target", key, partial(_choose, names=names, aliases=aliases))) is not None:
                found[key] = choice
        found["cheapest"] = bool(self._read("target", "cheapest", parsing.parse_switch))
        target = plan.target._replace(goal=goals[0] if goals else None, **found)
        if clash := _clash(target, plan):
            self._refuse("target", *clash)
        return target._replace(goal=None) if any(p.table == "target" for p in self.problems) else target

    def _costs(self) -> dict[str, float]:
        releases = [name for name, field in self.fields.items() if field.role is RELEASE]
        self._unknown("costs", releases)
        parse = partial(parsing.parse_number, kind=PRICE)
        costs = {name: self._read("costs", name, parse, f"The cost of {name}") for name in releases}
        return {name: cost for name, cost in costs.items() if cost is not None}

    def _errors(self) -> dict[str, float]:
        """An error is kept, unused, while the configuration has no place for its input."""
        self._unknown("errors", self.design.every_input)
        parse = partial(parsing.parse_number, kind=ERROR)
        errors = {name: self._read("errors", name, parse, f"The error of {name}") for name in self.fields}
        return {name: error for name, error in errors.items() if error}

    def _checks(self) -> Checks:
        self._unknown("checks", options.CHECK_KEYS)
        return Checks(**self._numbers("checks", options.CHECKS))

    def _numbers(self, table: Table, known: Mapping[str, options.Option]) -> dict[str, Any]:
        read = {key: self._read(table, key, partial(parsing.parse_number, kind=o.kind)) for key, o in known.items()}
        return {key: number for key, number in read.items() if number is not None}

    def _read(self, table: Table, key: str, parse: Callable[[Typed], T], subject: str = "") -> T | None:
        entries = getattr(self.study, table)
        try:
            return parse(entries[key]) if key in entries else None
        except InputError as error:
            self._refuse(table, key, f"{subject or key} {error}")
            return None

    def _refuse(self, table: Table | None, key: str, message: str) -> None:
        self.problems.append(Problem(table, key, message))

    def _strays(self) -> None:
        known = ("design", "name", "notes", *TABLES)
        for key in self.study._strays:
            if key.casefold() in known:
                shape = f"a table, headed [study.{key.casefold()}]" if key.casefold() in TABLES else "text in quotes"
                self._refuse(None, key, f"{key} must be given once, as {shape}.")
            else:
                self._refuse(None, key, f"{quoted(key)} is not part of a study. {self._remedy(key, None, known)}")

    def _unknown(self, table: Table, known: Iterable[str]) -> None:
        names = {name.casefold(): name for name in known}
        for key in getattr(self.study, table):
            name = names.get(key.strip().casefold())
            if name is None:
                message = self._misfit(key) if table == "inputs" and key in self.design.every_input else ""
                self._refuse(
                    table,
                    key,
                    message
                    or f"{quoted(key)} is not {_KINDS_OF_KEY[table]}. {self._remedy(key, table, names.values())}",
                )
            elif name != key:
                self._refuse(table, key, f"{name} is given twice, once as {quoted(key)}. Remove one.")

    def _remedy(self, key: str, table: Table | None, known: Iterable[str]) -> str:
        if len(self.problems) > _MOST_SUGGESTIONS:
            return "Remove it."
        for other in ("config", "inputs", "target", "checks"):
            home = key.casefold() in map(str.casefold, known_keys(self.design, other))
            if home and other != table and table != "costs":
                return f"It belongs under [study.{other}]."
        if (
            table == "inputs"
            and not nearest(key, known)
            and (setting := nearest(key, known_keys(self.design, "config")))
        ):
            return f"Did you mean {setting}, which is part of the configuration?"
        return suggestion(key, known)

    def _misfit(self, key: str) -> str:
        """Why an input of this design has no place in this configuration."""
        if key in self.fields:
            return f"{key} is worked out from the other inputs. Remove it."
        for setting in self.design.settings:
            for choice in setting.choices[:30]:
                if key in self.design.inputs_by_name({**self.config, setting.name: choice}):
                    now = f"{setting.name} = {as_text(self.config[setting.name])}"
                    fault = "is too small" if isinstance(setting.choices, range) else "has no use"
                    return f"{now} {fault} for {key}. Set {setting.name} to {choice}, or remove {key}."
        return f"{key} is not used with this configuration. Remove it."


def _choose(value: Typed, names: list[str], aliases: Mapping[str, str]) -> str:
    text = as_text(value).strip()
    by_folded = {folded(name): name for name in names}
    wanted = folded(aliases.get(text.casefold(), text))
    if wanted in by_folded:
        return by_folded[wanted]
    if not names:
        raise InputError(f"cannot be {quoted(text)}: this design has none.")
    match = nearest(text, names) if len(names) > 8 else None
    hint = f" Did you mean {match}?" if match else ""
    raise InputError(f"must be {listed(names, 'or')}, not {quoted(text)}.{hint}")


def _clash(target: Target, plan: Plan) -> tuple[str, str] | None:
    measure = target.goal.measure if target.goal else None
    if measure == "power" and target.test is None and target.null is None:
        tests = f", or a test: {listed(list(plan.tests), 'or')}" if plan.tests else ""
        return "null", f"A power target needs a null value to tell {target.parameter} from{tests}."
    if target.goal and measure == "power" and target.goal.level <= target.alpha:
        return (
            "power",
            f"power must be above alpha ({target.alpha:g}), which a test has with no effect at all.",
        )
    if target.test and measure not in (None, "power", "budget"):
        return "test", f"A test has a power, and no {measure}. Set a power target, or drop the test."
    if (target.cheapest or measure == "budget") and not plan.releases:
        return (
            "cheapest" if target.cheapest else "budget",
            "This design has no releases to price. Solve for its capture probability instead.",
        )
    if target.vary and (target.cheapest or measure == "budget"):
        return "vary", "The cheapest mix and a budget change every release, so vary cannot be set with them."
    return None
