"""From a study as typed to a plan, or to the problems that stand in the way."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

from ss_tui.errors import InputError, folded, listed, nearest, quoted, suggestion
from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.fields import Config
from ss_tui.model.kinds import ERROR, PRICE, Span, Typed
from ss_tui.study import options, parsing
from ss_tui.study.examples import eased
from ss_tui.study.options import Checks, Goal, Target
from ss_tui.study.parsing import as_text
from ss_tui.study.plan import Plan, Sweep
from ss_tui.study.problems import Problem as Problem
from ss_tui.study.problems import summary as summary
from ss_tui.study.ranges import swept
from ss_tui.study.study import (
    TABLES,
    Study,
    Table,
    edited,
    known_keys,
    linked_input,
    marked_as_examples,
    untouched_examples,
    usable_config,
)
from ss_tui.study.targets import clash, wrong_side

T = TypeVar("T")
_MOST_SUGGESTIONS = 20
_KINDS_OF_KEY = {
    None: "part of a study",
    "config": "a setting of this design",
    "inputs": "an input of this design",
    "target": "part of a target",
    "costs": "a release of this study",
    "checks": "one of the checks",
    "sites": "a site",
    "about": "something to say about a study",
    "errors": "an input of this design",
}


class Checked(NamedTuple):
    problems: tuple[Problem, ...]
    plan: Plan | None
    """Present whenever the inputs are usable, even if the target is not."""


def require(study: Study) -> Plan:
    problems, plan = check(study)
    if plan is None:
        problems, plan = check(with_examples_eased(study))
    if problems or plan is None:
        raise InputError(summary(problems))
    return plan


def check(study: Study) -> Checked:
    try:
        design = designs.find(study.design)
    except InputError as error:
        return Checked((Problem(None, "design", str(error), error.suggestion),), None)
    reader = _Reader(study, design)
    plan = reader.plan()
    return Checked(tuple(reader.problems), plan)


def with_examples_eased(study: Study) -> Study:
    """The study, with any untouched example values moved out of the way of those that were typed."""
    design = designs.lookup(study.design)
    if design is None or not untouched_examples(study):
        return study
    reader = _Reader(study, design)
    plan = reader.draft()
    changes = {} if reader.problems else eased(plan)
    return marked_as_examples(edited(study, "inputs", changes), changes) if changes else study


class _Reader:
    def __init__(self, study: Study, design: Design[Any]) -> None:
        self.study = study
        self.design = design
        self.config: Config = usable_config(design, study)
        self.fields = design.inputs_by_name(self.config)
        self.problems: list[Problem] = []
        self.is_usable = False

    def draft(self) -> Plan:
        """The configuration and the inputs, each read on its own."""
        self._strays()
        self._unknown("sites", known_keys(self.design, "sites"))
        self._unknown("about", known_keys(self.design, "about"))
        config, sweep = self._config()
        config_is_sound = not any(problem.table == "config" for problem in self.problems)
        self._unknown("config", [setting.name for setting in self.design.settings])
        typable = [name for name, field in self.fields.items() if not field.derived]
        self._unknown("inputs", typable if config_is_sound else self.design.every_input)
        base, sweep = self._inputs(sweep)
        base["replicates"] = config.get(self.design.replicate_setting, 1)
        default = Target(self.design.focus(config).solved)
        return Plan(self.study, self.design, config, base, sweep, default, {}, Checks(), self._link_warnings())

    def plan(self) -> Plan | None:
        plan = self.draft()
        if not self.problems:
            for flag in plan.conflicts(swept(plan)):
                if flag.where.all():
                    self.problems += [
                        Problem(self._table_of(name), name, flag.message, flag.suggestion) for name in flag.inputs
                    ]
        self.is_usable = not self.problems
        plan = plan._replace(
            target=self._target(plan), costs=self._costs(), checks=self._checks(), standard_errors=self._errors()
        )
        return plan if self.is_usable else None

    def _table_of(self, name: str) -> Table:
        return "config" if name in self.config else "inputs"

    def _config(self) -> tuple[Config, Sweep | None]:
        """The configuration at the start of its range, if it has one."""
        config, sweep = dict(self.config), None
        for setting in self.design.settings:
            value = self._read("config", setting.name, partial(parsing.parse_setting_range, setting=setting))
            if isinstance(value, Span):
                sweep = self._only_range("config", sweep, Sweep.over(setting.name, value, whole=True))
                config[setting.name] = value.low
        return config, sweep

    def _inputs(self, sweep: Sweep | None) -> tuple[dict[str, float], Sweep | None]:
        base: dict[str, float] = {}
        linked = linked_input(self.design, self.config)
        for name, field in self.fields.items():
            if field.derived or ((field.replaces or field.is_field_condition) and name not in self.study.inputs):
                continue
            value = self._read("inputs", name, partial(parsing.parse_input, kind=field.kind))
            if name == linked:
                continue
            if name not in self.study.inputs and not field.optional:
                self._refuse("inputs", name, f"{name} is missing ({field.meaning}). Give {field.kind.allowed}.")
            if isinstance(value, Span):
                sweep = self._only_range("inputs", sweep, Sweep.over(name, value, field.kind.whole))
                value = value.low
            base[name] = value or 0
        return base, sweep

    def _only_range(self, table: Table, earlier: Sweep | None, sweep: Sweep) -> Sweep:
        if earlier:
            message = f"Only one input may have a range, and {earlier.name} has one. Give {sweep.name} one value."
            self._refuse(table, sweep.name, message)
        return earlier or sweep

    def _link_warnings(self) -> tuple[str, ...]:
        linked, inputs = linked_input(self.design, self.config), self.study.inputs
        if self.problems or not self.design.link or linked is None or linked not in inputs:
            return ()
        leader, follower = (parsing.parse_input(inputs[name], self.fields[name].kind) for name in self.design.link)
        if leader == follower:
            return ()
        return (f"{linked} is linked to {self.design.link[0]}, so its own value of {inputs[linked]} is not used.",)

    def _target(self, plan: Plan) -> Target:
        self._unknown("target", options.TARGET_KEYS)
        found = self._numbers("target", {**options.GOALS, **options.LEVELS, "assurance": options.ASSURANCE})
        goals = [Goal(name, found.pop(name)) for name in options.GOALS if name in found]
        for extra in goals[1:]:
            self._refuse("target", extra.measure, f"A target has one goal. Keep {goals[0].measure} or {extra.measure}.")
        for side, level in self._numbers("target", options.SIDES).items():
            if "null" in found:
                self._refuse(
                    "target", side, f"{side} gives the level to test against. Drop {found.get('side', 'null')}."
                )
            if goals and goals[0].measure not in ("power", "budget"):
                self._refuse("target", side, f"A target has one goal. Keep {side} or {goals[0].measure}.")
            found |= {"side": side, "null": level, "one_sided": True}
            goals = goals or [Goal("power", options.USUAL_POWER)]
        if not goals and "assurance" in found and "standard" in found:
            goals = [Goal("assurance", found["assurance"])]
        for key in options.SWITCHES:
            found[key] = bool(self._read("target", key, parsing.parse_switch) or found.get(key))
        parameter = self._read("target", "parameter", partial(_choose, names=list(plan.parameters)))
        test = self._read("target", "test", partial(_choose, names=list(plan.tests)))
        target = Target(parameter or plan.target.parameter, goals[0] if goals else None, test, **found)
        target = target._replace(vary=self._vary(plan._replace(target=target)))
        if trouble := clash(plan._replace(target=target)):
            self._refuse("target", *trouble)
        if self.is_usable and (trouble := wrong_side(plan._replace(target=target))):
            self._refuse("target", *trouble)
        return target._replace(goal=None) if any(p.table == "target" for p in self.problems) else target

    def _vary(self, plan: Plan) -> str | None:
        if "vary" not in self.study.target or not self.is_usable:
            return None
        goal, names = plan.target.goal, plan.variables
        if goal is None or goal.measure == "power":
            names = list(dict.fromkeys([*names, *plan.effects]))
        linked = linked_input(self.design, self.config)
        aliases = {linked.casefold(): self.design.link[0]} if linked and self.design.link else {}
        return self._read("target", "vary", partial(_choose, names=names, aliases=aliases))

    def _costs(self) -> dict[str, float]:
        releases = [name for name, field in self.fields.items() if field.is_release]
        self._unknown("costs", releases)
        parse = partial(parsing.parse_number, kind=PRICE)
        costs = {name: self._read("costs", name, parse, f"The cost of {name}") for name in releases}
        return {name: cost for name, cost in costs.items() if cost is not None}

    def _errors(self) -> dict[str, float]:
        """An error is kept, unused, while the configuration has no place for its input."""
        self._unknown("errors", self.design.every_input)
        parse = partial(parsing.parse_number, kind=ERROR)
        errors = {name: self._read("errors", name, parse, f"The error of {name}") for name in self.fields}
        for name, error in errors.items():
            if error and self.fields[name].kind.high <= 1 < error:
                message = f"The error of {name} cannot be {error:g}, since {name} is a share. Write {error:g}%."
                self._refuse("errors", name, message)
        return {name: error for name, error in errors.items() if error and name in self.study.inputs}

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
            self._refuse(table, key, f"{subject or key} {error}", error.suggestion)
            return None

    def _refuse(self, table: Table | None, key: str, message: str, meant: str = "") -> None:
        self.problems.append(Problem(table, key, message, meant))

    def _strays(self) -> None:
        known = ("design", "name", "notes", *TABLES)
        for key in self.study._strays:
            if key.casefold() in known:
                shape = f"a table, headed [study.{key.casefold()}]" if key.casefold() in TABLES else "text in quotes"
                self._refuse(None, key, f"{key} must be given once, as {shape}.")
            else:
                self.problems.append(self._stranger(None, key, known))

    def _unknown(self, table: Table, known: Iterable[str]) -> None:
        names = {name.casefold(): name for name in known}
        for key in getattr(self.study, table):
            name = names.get(key.strip().casefold())
            if name is None and table == "inputs" and key in self.design.every_input:
                self._refuse(table, key, self._misfit(key))
            elif name is None:
                self.problems.append(self._stranger(table, key, list(names.values())))
            elif name != key:
                self._refuse(table, key, f"{name} is given twice, once as {quoted(key)}. Remove one.")

    def _stranger(self, table: Table | None, key: str, known: Sequence[str]) -> Problem:
        """An unknown key, with the nearest known one."""
        unknown = f"{quoted(key)} is not {_KINDS_OF_KEY[table]}."
        if len(self.problems) > _MOST_SUGGESTIONS:
            return Problem(table, key, f"{unknown} Remove it.")
        for other in ("config", "inputs", "target", "checks", "about"):
            is_home = key.casefold() in map(str.casefold, known_keys(self.design, other))
            if is_home and other != table and table != "costs":
                return Problem(table, key, f"{unknown} It belongs under [study.{other}].")
        if table in ("config", "inputs") and (own := self._own_name(key)):
            return Problem(table, key, f"{unknown} Did you mean {own[0]}?", own[0], None if own[1] == table else own[1])
        match = nearest(key, known)
        if table == "inputs" and not match and (setting := nearest(key, known_keys(self.design, "config"))):
            message = f"{unknown} Did you mean {setting}, which is part of the configuration?"
            return Problem(table, key, message, setting, "config")
        return Problem(table, key, f"{unknown} {suggestion(key, known)}", match or "")

    def _own_name(self, key: str) -> tuple[str, Table] | None:
        """What this design calls something that has this name in others."""
        names: dict[str, tuple[str, Table]] = {}
        names |= {other: (s.name, "config") for s in self.design.settings for other in s.also_called}
        names |= {other: (f.name, "inputs") for f in self.fields.values() for other in f.also_called}
        return names.get(key.casefold())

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


def _choose(value: Typed, names: list[str], aliases: Mapping[str, str] | None = None) -> str:
    text = as_text(value).strip()
    by_folded = {folded(name): name for name in names}
    wanted = folded((aliases or {}).get(text.casefold(), text))
    if wanted in by_folded:
        return by_folded[wanted]
    if not names:
        raise InputError(f"cannot be {quoted(text)}: this design has none.")
    match = nearest(text, names) if len(names) > 8 else None
    hint = f" Did you mean {match}?" if match else ""
    raise InputError(f"must be {listed(names, 'or')}, not {quoted(text)}.{hint}", match or "")
