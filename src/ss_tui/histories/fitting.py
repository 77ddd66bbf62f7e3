"""Estimates from histories: each group's own, and a design's, by the estimator that simulation uses."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ss_tui.errors import InputError, listed, quoted, suggestion
from ss_tui.histories.arranging import is_yearly
from ss_tui.histories.cautions import alarms, cautions
from ss_tui.histories.estimates import GroupFit, Result, fit_group
from ss_tui.histories.reading import Reading
from ss_tui.model import designs
from ss_tui.model.fields import COVARIATE, Config
from ss_tui.model.parts import FitsHistories, tests_of
from ss_tui.model.stats.histories import Histories
from ss_tui.numbers import finite
from ss_tui.remedies import DataError, Remark
from ss_tui.study.parsing import parse_number, parse_setting

DEFAULT_DESIGN = "single-release"
_YEARLY = Remark(
    "The occasions are years.",
    "For one yearly survival, and a plan in years, add --design multi-year.",
    "For one yearly survival, and a plan in years, press {a} and choose the multi-year design.",
)


class DesignFit(NamedTuple):
    design: FitsHistories[Any]
    config: Config
    groups: Sequence[Histories]
    """In the order of the design's releases."""
    known: Mapping[str, float]
    """The releases and removals as they were, and the doses or class values that were given."""
    results: Mapping[str, Result]
    p_values: Mapping[str, float | None]
    inputs: Mapping[str, Result]


class FittedData(NamedTuple):
    reading: Reading
    groups: Sequence[GroupFit]
    by_design: DesignFit | None
    remarks: Sequence[Remark]
    """On how the file was read."""
    alarms: Sequence[Remark]
    """Why the estimates cannot be believed. They are said before all else."""
    warnings: Sequence[Remark]
    """Those of the reading too."""


def fit(reading: Reading, design: str = "", order: Sequence[str] = (), given: Mapping[str, Any] = {}) -> FittedData:
    if not design and (order or given):
        raise InputError(f"{'--order' if order else next(iter(given))} is for a design's own analysis. Add --design.")
    groups = list(map(fit_group, reading.groups))
    warnings = list(reading.account.warnings)
    by_design = None
    if design:
        chosen = _fitting_design(design)
        ordered = _in_order(reading.groups, order, chosen)
        if unused := [group.name for group in reading.groups if group not in ordered]:
            warnings.append(Remark(f"These groups are not part of the {chosen.name} analysis: {listed(unused)}."))
        by_design = fit_design(chosen, ordered, given)
        if missing := [name for name, result in by_design.results.items() if result.value is None]:
            warnings.append(Remark(f"These data give no estimate of {listed(missing)}: too few animals were seen."))
    unbelievable = _swapped(by_design) if by_design else []
    for group in groups:
        subject = f"Group {quoted(group.histories.name)}: " if len(groups) > 1 else ""
        unbelievable += [alarm._replace(text=subject + alarm.text) for alarm in alarms(group, reading)]
        warnings += [one._replace(text=subject + one.text) for one in cautions(group, reading, bool(design))]
    remarks = [*reading.account.remarks, *([_YEARLY] if is_yearly(reading) and not design else [])]
    return FittedData(reading, groups, by_design, remarks, unbelievable, warnings)


def _swapped(fitted: DesignFit) -> list[Remark]:
    """The order of two groups is the user's word alone, and a swap inverts the answer."""
    ratios = [field.name for field in fitted.design.inputs(fitted.config) if field.relative_to]
    results = [fitted.results[name] for name in ratios if name in fitted.results]
    if len(fitted.groups) != 2 or not any(value and se and value > 1 + 2 * se for value, se in results):
        return []
    treated, control = (quoted(group.name) for group in fitted.groups)
    return [
        Remark(
            f"The treated group, {treated}, did better than its control, {control}. Are they the right way round?",
            "If not, swap them in --order.",
            "If not, press {a} to choose again.",
        )
    ]


def compares_at_same_sites(design: str) -> bool:
    """Not so where some groups are released below the first site, and never pass it."""
    return bool(design) and _fitting_design(design).first_site == 1


def fitting_designs() -> list[FitsHistories[Any]]:
    return [design for design in designs.catalogue() if isinstance(design, FitsHistories)]


def fit_design(design: FitsHistories[Any], groups: Sequence[Histories], given: Mapping[str, Any]) -> DesignFit:
    settings, levels = _sorted_out(design, given)
    defaults = {setting.name: setting.default for setting in design.settings}
    fixed = design.config_for(groups, {**defaults, **settings})
    for name, value in settings.items():
        if fixed.get(name, value) != value:
            raise InputError(f"These histories have {name} = {fixed[name]}, not {value}. Leave {name} out.")
    config = {**defaults, **settings, **fixed}
    with np.errstate(all="ignore"):
        data, as_they_were = design.read_histories(config, groups)
        known = {**as_they_were, **_levels(design, config, levels)}
        # The example values are only where an iterative fit starts.
        start = {name: field.example for name, field in design.inputs_by_name(config).items()} | {"replicates": 1}
        values = {name: np.array([value], float) for name, value in (start | known).items()}
        for flag in design.conflicts(config, values):
            if flag.where.any() and flag.inputs and set(flag.inputs) <= set(levels):
                raise DataError(
                    flag.message,
                    "--order and the values go together, lowest first.",
                    "The groups and their values go together, lowest first.",
                )
        findings = design.estimate(config, values, data)
        parameters = [parameter.name for parameter in design.parameters(config) if not parameter.extra]
        results = {name: Result.of(findings.estimates[name]) for name in parameters if name in findings.estimates}
        tests = [test.name for test in tests_of(design, config) if test.name in findings.p_values]
        p_values = {name: finite(np.ravel(findings.p_values[name])[0]) for name in tests}
        inputs = {name: Result.of(found) for name, found in design.estimate_inputs(config, values, data).items()}
    return DesignFit(design, config, groups, known, results, p_values, inputs)


def _fitting_design(name: str) -> FitsHistories[Any]:
    design = designs.find(name)
    if not isinstance(design, FitsHistories):
        offered = listed([design.name for design in fitting_designs()], "or", 12)
        raise InputError(f"The data of {design.name} are not capture histories of marked groups. Use {offered}.")
    return design


def _in_order(groups: Sequence[Histories], order: Sequence[str], design: FitsHistories[Any]) -> list[Histories]:
    names = [group.name for group in groups]
    if not order and len(groups) > 1:
        raise InputError(
            f"There are {len(groups)} groups: {listed(list(map(quoted, names)))}. Name them with --order, in the "
            f"order of the releases that `ss-tui designs {design.name}` lists, or make them one with --pool."
        )
    by_name = {group.name.casefold(): group for group in groups}
    ordered: list[Histories] = []
    for name in order or names:
        group = by_name.get(" ".join(name.split()).casefold())
        if group is None:
            raise InputError(f"--order has {quoted(name)}, which is not a group. {suggestion(name, names)}")
        if group in ordered:
            raise InputError(f"--order has {quoted(name)} twice. Name each group once.")
        ordered.append(group)
    return ordered


def _sorted_out(design: FitsHistories[Any], given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, float]]:
    """The settings among what was given, and the doses or class values."""
    settings = {setting.name.casefold(): setting for setting in design.settings}
    fields = {name.casefold(): field for name, field in design.every_input.items()}
    config, levels = {}, {}
    for name, value in given.items():
        setting, field = settings.get(name.casefold()), fields.get(name.casefold())
        try:
            if setting:
                config[setting.name] = parse_setting(value, setting)
            elif field and field.role is COVARIATE:
                levels[field.name] = parse_number(value, field.kind)
            elif field:
                raise InputError("cannot be given to a fit. Leave it out, and change it in the saved study.")
            else:
                known = [*(s.name for s in design.settings), *(f.name for f in fields.values() if f.role is COVARIATE)]
                raise InputError(f"is not a setting of {design.name}. {suggestion(name, known)}")
        except InputError as error:
            raise InputError(f"{name} {error}") from None
    return config, levels


def _levels(design: FitsHistories[Any], config: Config, given: Mapping[str, float]) -> Mapping[str, float]:
    """No example may stand in for one, since the estimates depend on them."""
    needed = [name for name, field in design.inputs_by_name(config).items() if field.role is COVARIATE]
    if missing := [name for name in needed if name not in given]:
        raise InputError(f"{design.name} needs {listed(missing)}, which the file lacks. Write {missing[0]}=VALUE.")
    if surplus := [name for name in given if name not in needed]:
        raise InputError(f"These groups and settings have no use for {listed(surplus)}. Leave it out.")
    return given
