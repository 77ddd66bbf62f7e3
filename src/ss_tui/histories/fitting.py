"""Estimates from histories: each group's own, and a design's, by the estimator that simulation uses."""

import math
import shlex
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ss_tui.errors import InputError, listed, quoted, suggestion
from ss_tui.histories.arranging import seen_at
from ss_tui.histories.reading import Reading, Remark
from ss_tui.model import designs
from ss_tui.model.fields import COVARIATE, Config
from ss_tui.model.parts import FitsHistories, tests_of
from ss_tui.model.stats.cjs import Cjs
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.histories import Histories
from ss_tui.numbers import finite
from ss_tui.study.parsing import parse_number, parse_setting

DEFAULT_DESIGN = "single-release"
_FEW_ANIMALS = 20
_FEW_SEEN_AGAIN = 10


class Result(NamedTuple):
    """None for what the data cannot give."""

    value: float | None
    se: float | None

    @classmethod
    def of(cls, estimate: Estimate) -> "Result":
        value, variance = finite(np.ravel(estimate.value)[0]), finite(np.ravel(estimate.variance)[0])
        return cls(value, None if value is None or variance is None or variance < 0 else math.sqrt(variance))


class GroupFit(NamedTuple):
    histories: Histories
    results: Mapping[str, Result]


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


class Fit(NamedTuple):
    reading: Reading
    groups: Sequence[GroupFit]
    by_design: DesignFit | None
    warnings: Sequence[Remark]
    """Those of the reading too."""


def fit(reading: Reading, design: str = "", order: Sequence[str] = (), given: Mapping[str, Any] = {}) -> Fit:
    if not design and (order or given):
        raise InputError(f"{'--order' if order else next(iter(given))} is for a design's own analysis. Add --design.")
    groups = [GroupFit(group, _cjs_results(group)) for group in reading.groups]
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
    for group in groups:
        subject = f"Group {quoted(group.histories.name)}: " if len(groups) > 1 else ""
        warnings += [Remark(subject + text, flag) for text, flag in _cautions(group, reading, bool(design))]
    return Fit(reading, groups, by_design, warnings)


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
                raise InputError(f"{flag.message} --order and the values go together, lowest first.")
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


def _cjs_results(group: Histories) -> dict[str, Result]:
    sites = range(1, group.occasions - 1)
    with np.errstate(all="ignore"):
        cjs = Cjs.of(group.tally())
        statistics = {f"S{i}": cjs.survival(i) for i in sites} | {f"P{i}": cjs.detection(i) for i in sites}
        statistics["SP"] = cjs.final()
        results = {name: Result.of(statistic.estimate) for name, statistic in statistics.items()}
        results["S_overall"] = Result.of(cjs.overall().estimate) if sites else Result(None, None)
    return results


def _cautions(group: GroupFit, reading: Reading, has_design: bool) -> list[Remark]:
    """A design may well have only one site, or release a group below some: those are then no faults to mend."""
    histories, names, cautions = group.histories, site_labels(reading), []
    if histories.animals < _FEW_ANIMALS:
        animals = (
            "There is only one animal" if histories.animals == 1 else f"There are only {histories.animals} animals"
        )
        return [Remark(f"{animals}, too few for these estimates or their errors to mean much.")]
    if histories.occasions == 2 and not has_design:
        cautions.append(Remark("With one site after the release, survival cannot be told from detection."))
    tally = histories.tally()
    if silent := [name for i, name in enumerate(names) if not seen_at([histories], i)]:
        cautions.append(
            Remark(
                f"No animal was seen at {listed(silent)}, so the reaches on either side have no estimates.",
                "" if has_design else "Leave it out of --sites, or merge it with the next.",
            )
        )
    few = [i for i, site in enumerate(tally) if site.again.yes[0] < _FEW_SEEN_AGAIN and names[i] not in silent]
    if few:
        start = max(few[0], 2)
        pooling = [*reading.site_names[:start], "+".join(reading.site_names[start:])]
        cautions.append(
            Remark(
                f"Fewer than {_FEW_SEEN_AGAIN} of the animals seen at {listed([names[i] for i in few])} were seen "
                "again, so the estimates and errors round there are rough. Pooling sparse sites steadies them.",
                f"For example: --sites {shlex.quote(','.join(pooling))}" if start < len(names) - 1 else "",
            )
        )
    above = {name: (value, se or 0) for name, (value, se) in group.results.items() if value and value > 1 + 1e-9}
    if above:
        cautions.append(Remark(f"Estimates above 1 are not cut off: {listed(list(above))}."))
    if far := [name for name, (value, se) in above.items() if value > 1 + 3 * se]:
        cautions.append(
            Remark(
                f"Chance does not explain how far above 1 {listed(far)} came out. Check the order of the sites, "
                "and whether being seen at one makes a fish less likely to be seen at the next."
            )
        )
    return cautions


def site_labels(reading: Reading) -> list[str]:
    """Short enough for a sentence or a diagram. Sites that have only numbers are occasions."""
    labels = []
    for together in reading.sites:
        label = short_name(together)
        is_number = together[0].isdecimal() and len(together[0]) <= 3
        labels.append(f"{'site' if reading.implied_release else 'occasion'} {label}" if is_number else label)
    return labels


def short_name(together: Sequence[str]) -> str:
    return "+".join(together) if len(together) <= 3 else f"{together[0]}+{len(together) - 1} more"
