"""What a change of setting does to the rest of a study."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from ss_tui.errors import InputError
from ss_tui.model import designs
from ss_tui.model.design import Design, Parameter, by_ends
from ss_tui.model.fields import Config
from ss_tui.study.parsing import parse_setting, split_range
from ss_tui.study.study import Study, edited, linked_input, marked_as_examples, untouched_examples, usable_config


def reconfigured(study: Study, history: Sequence[Study]) -> Study:
    """Fit the inputs to a new configuration. Those that come back take the values that they last had."""
    design = designs.find(study.design)
    config = _sound_config(design, study)
    if config is None:
        return study
    earlier = [(old, _typable(design, c)) for old in history if (c := _sound_config(design, old)) is not None]
    before, now = earlier[0][1] if earlier else [], _typable(design, config)
    gone = dict.fromkeys(name for name in before if name not in now)
    inputs: dict[str, object] = dict(gone)
    costs: dict[str, object] = {name: None for name in gone if name != linked_input(design, config)}
    examples = []
    for name in (name for name in now if name not in before and name not in study.inputs):
        field = design.inputs_by_name(config)[name]
        last = next((old for old, names in earlier if name in names), None)
        costs[name] = study.costs.get(name, last.costs.get(name) if last else None)
        if design.link and name == design.link[1]:
            inputs[name] = split_range(study.inputs.get(design.link[0], field.example))[0]
            is_example = design.link[0] in untouched_examples(study)
        elif last:
            inputs[name], is_example = last.inputs.get(name), name in last._examples
        else:
            is_example = not (field.optional or field.replaces)
            inputs[name] = field.example if is_example else None
        if is_example:
            examples.append(name)
    study = _with_span_fitted(design, study, [old for old, _ in earlier])
    return marked_as_examples(edited(edited(study, "inputs", inputs), "costs", costs), examples)


def _with_span_fitted(design: Design[Any], study: Study, history: Sequence[Study]) -> Study:
    """A target for survival down the river stops at the last site that is left, and grows back with the sites."""
    name, parameters = _meant_parameter(design, history), _parameters(design, study)
    if name not in parameters:
        was = next((found for old in history if (found := _parameters(design, old).get(name))), None)
        spans = by_ends(parameters)
        if was and was.ends and spans:
            name = spans.get((was.ends[0], max(end for _, end in spans)), "")
    return edited(study, "target", {"parameter": name}) if name in parameters else study


def _meant_parameter(design: Design[Any], history: Sequence[Study]) -> str:
    """The target's or, if it was last changed by a setting that cut it short, the one before."""
    names = [str(old.target.get("parameter", "")) for old in history]
    for (newer, name), (older, earlier_name) in pairwise(zip(history, names, strict=True)):
        if name != earlier_name:
            was_cut = newer.config != older.config and earlier_name not in _parameters(design, newer)
            return earlier_name if was_cut else name
    return names[0] if names else ""


def _parameters(design: Design[Any], study: Study) -> Mapping[str, Parameter]:
    return design.parameters_by_name(usable_config(design, study))


def _sound_config(design: Design[Any], study: Study) -> Config | None:
    try:
        for setting in design.settings:
            typed = study.config.get(setting.name, setting.default)
            parse_setting(split_range(typed)[0] if setting.effort else typed, setting)
    except InputError:
        return None
    return usable_config(design, study)


def _typable(design: Design[Any], config: Config) -> list[str]:
    linked = linked_input(design, config)
    return [name for name, field in design.inputs_by_name(config).items() if not field.derived and name != linked]
