"""A study: an immutable value that holds what the user typed, whether or not it is valid."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, Literal, TypeAlias

from ss_tui.errors import InputError, listed
from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.diagram import RELEASE_SITE
from ss_tui.model.fields import Config
from ss_tui.model.kinds import Span, Typed
from ss_tui.study.options import CHECK_KEYS, GOALS, PRECISION_GOALS, SIDES, TARGET_KEYS
from ss_tui.study.parsing import as_text, parse_setting_range, split_error, stored

Table: TypeAlias = Literal["config", "inputs", "target", "costs", "checks", "sites", "errors", "about"]
TABLES: tuple[Table, ...] = ("config", "inputs", "target", "costs", "checks", "sites", "errors", "about")
ABOUT_KEYS = ("animals", "species", "place", "applicant")

_SITE_KEYS = (RELEASE_SITE, *map(str, range(1, 31)), "a", "b")


@dataclass(frozen=True)
class Study:
    """One planned study. The mappings are the tables of a session file, and take values as people type them."""

    design: str
    name: str = field(default="", kw_only=True)
    notes: str = field(default="", kw_only=True)
    config: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    inputs: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    target: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    costs: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    checks: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    sites: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    errors: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    about: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    _examples: Mapping[str, Any] = field(default_factory=dict, kw_only=True, repr=False)
    """The inputs that we filled, each with its example value, or None for the design's. See `untouched_examples`."""
    _strays: Mapping[str, Any] = field(default_factory=dict, kw_only=True, repr=False)
    """Keys of a file that mean nothing to us, kept so that saving loses nothing."""

    def __post_init__(self) -> None:
        design = designs.lookup(as_text(self.design))
        settled: dict[str, Any] = {
            "design": design.name if design else as_text(self.design),
            "name": as_text(self.name),
            "notes": as_text(self.notes),
            "_examples": dict(self._examples),
        }
        for table in TABLES:
            entries = getattr(self, table)
            if not hasattr(entries, "items"):
                raise InputError(f"{table} must be a dictionary of names and values, not a {type(entries).__name__}.")
            settled[table] = _canonical(entries, known_keys(design, table))
        settled["sites"] = MappingProxyType({_site_key(key): as_text(name) for key, name in self.sites.items()})
        settled["inputs"], settled["errors"] = _with_errors_apart(design, settled["inputs"], settled["errors"])
        settled["about"] = _canonical(self.about, ABOUT_KEYS, as_text)
        for attribute, value in settled.items():
            object.__setattr__(self, attribute, value)

    def __reduce__(self) -> tuple[Any, ...]:
        """Read-only mappings cannot be pickled or copied as they are."""
        tables: dict[str, Any] = {table: dict(getattr(self, table)) for table in TABLES}
        return _rebuild, ({**vars(self), **tables},)


def _site_key(key: object) -> str:
    text = as_text(key)
    return RELEASE_SITE if text.casefold() == RELEASE_SITE else text


def _with_errors_apart(
    design: Design[Any] | None, inputs: Mapping[str, Typed], errors: Mapping[str, Typed]
) -> tuple[Mapping[str, Typed], Mapping[str, Typed]]:
    """A guess typed as 0.9±0.03 is a value and its standard error."""
    values, doubts = dict(inputs), dict(errors)
    for name, typed in inputs.items():
        parts = split_error(typed) if isinstance(typed, str) else None
        if parts and all(parts) and design and name in design.every_input and design.every_input[name].role.guessed:
            values[name], doubts[name] = map(stored, parts)
    return MappingProxyType(values), MappingProxyType(doubts)


def _rebuild(attributes: dict[str, Any]) -> Study:
    return Study(**attributes)


def known_keys(design: Design[Any] | None, table: Table) -> Iterable[str]:
    if table in ("target", "checks"):
        return TARGET_KEYS if table == "target" else CHECK_KEYS
    if table == "sites":
        return _SITE_KEYS
    if table == "about":
        return ABOUT_KEYS
    if design is None:
        return ()
    return [setting.name for setting in design.settings] if table == "config" else design.every_input


def _canonical(
    entries: Mapping[str, Any], known: Iterable[str], kept: Callable[[Any], Typed] = stored
) -> Mapping[str, Typed]:
    """Spell keys our way. One given twice keeps its second spelling, and is reported rather than lost."""
    spelling = {name.casefold(): name for name in known} if entries else {}
    result: dict[str, Typed] = {}
    for typed_key, value in entries.items():
        key = as_text(typed_key)
        name = spelling.get(key.strip().casefold(), key)
        result[key if name in entries or name in result else name] = kept(value)
    return MappingProxyType(result)


def title_of(study: Study) -> str:
    design = designs.lookup(study.design)
    return study.name or (design.title if design else "Study")


def edited(study: Study, table: Table, changes: Mapping[str, Any]) -> Study:
    """A copy with these entries set or, where the value is None, removed."""
    entries = {**getattr(study, table), **changes}
    tables: dict[str, Any] = {table: {key: value for key, value in entries.items() if value is not None}}
    if table == "inputs":
        tables["_examples"] = {name: value for name, value in study._examples.items() if name not in changes}
    return replace(study, **tables)


def retyped(study: Study, changes: Mapping[str, Any]) -> Study:
    """With these inputs as the user typed them. A new value is no longer the estimate whose error was kept."""
    return edited(edited(study, "errors", dict.fromkeys(changes)), "inputs", changes)


def dropped_errors_note(before: Study, after: Study) -> str:
    dropped = [name for name in before.errors if name not in after.errors and name in after.inputs]
    if not dropped:
        return ""
    return (
        f"The standard error of {listed(dropped)} is dropped, since it was typed over. "
        f"To give one, type {as_text(after.inputs[dropped[0]])}±{as_text(before.errors[dropped[0]])}."
    )


def marked_as_examples(study: Study, names: Iterable[str]) -> Study:
    """At their present values."""
    return replace(study, _examples={**study._examples, **{name: study.inputs.get(name) for name in names}})


def untouched_examples(study: Study) -> list[str]:
    """The inputs that still hold the example value that we gave them, however the study has been edited since."""
    design = designs.lookup(study.design)
    if design is None or not study._examples:
        return []
    fields = design.inputs_by_name(usable_config(design, study))
    return [
        name
        for name, field in fields.items()
        if name in study._examples and name in study.inputs
        if study.inputs[name] == (field.example if study._examples[name] is None else study._examples[name])
    ]


def site_names(study: Study) -> dict[str, str]:
    """Each on one line, and without those left empty."""
    return {key: " ".join(name.split()) for key, name in study.sites.items() if name.strip()}


def about(study: Study, key: str) -> str:
    """On one line, and empty if it is not given."""
    return " ".join(study.about.get(key, "").split())


def usable_config(design: Design[Any], study: Study) -> Config:
    """The configuration, with defaults standing in for whatever is missing or invalid.

    A range is taken at its end, where the design has all the inputs that the range needs.
    """
    config = {}
    for setting in design.settings:
        try:
            value = parse_setting_range(study.config.get(setting.name, setting.default), setting)
            config[setting.name] = value.high if isinstance(value, Span) else value
        except InputError:
            config[setting.name] = setting.default
    return config


def linked_input(design: Design[Any], config: Config) -> str | None:
    return design.link[1] if design.link and config["link"] else None


def with_examples(study: Study) -> Study:
    """Fill the required inputs that are missing with the design's example values, and mark them."""
    design = designs.find(study.design)
    config = usable_config(design, study)
    skipped = {*study.inputs, linked_input(design, config)}
    fields = design.inputs_by_name(config).values()
    examples = {f.name: f.example for f in fields if not (f.optional or f.derived or f.name in skipped)}
    return marked_as_examples(edited(study, "inputs", examples), examples)


def example_study(design_name: str) -> Study:
    design = designs.find(design_name)
    config = {
        setting.name: setting.default for setting in design.settings if not (setting.extra or setting.only_when)
    } | dict(design.example_config)
    return with_examples(Study(design.name, config=config))


def retargeted(study: Study, changes: Mapping[str, Any]) -> Study:
    """A copy with a changed target, less whatever the changes take the place of."""
    given = {key for key, value in changes.items() if value is not None}
    displaced: set[str] = set()
    for alternatives in (GOALS, ("parameter", "test"), ("vary", "cheapest"), ("vary", "budget"), ("null", *SIDES)):
        if given & set(alternatives):
            displaced |= set(alternatives)
    if given & set(GOALS) - {"power", "budget"}:
        displaced |= {"test", *SIDES}
    if given & set(SIDES):
        displaced |= {*PRECISION_GOALS, "test", "assurance", "one_sided"}
    if "test" in given:
        displaced |= set(SIDES)
    if given & {"power", "budget"}:
        displaced.add("assurance")
    return edited(study, "target", {**dict.fromkeys(displaced), **changes})
