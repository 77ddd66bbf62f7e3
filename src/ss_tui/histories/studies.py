"""A study to plan next season with, from last season's estimates."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import listed
from ss_tui.histories.arranging import site_labels
from ss_tui.histories.choices import sites_text
from ss_tui.histories.estimates import Result
from ss_tui.histories.fitting import DEFAULT_DESIGN, DesignFit, FittedData, fit_design
from ss_tui.histories.reading import EVERYONE, RELEASE, Reading
from ss_tui.model import designs
from ss_tui.model.diagram import RELEASE_SITE
from ss_tui.model.fields import REMOVAL, SURVIVAL, Input
from ss_tui.model.parts import FitsHistories
from ss_tui.study.sites import site_keys
from ss_tui.study.study import Study

_ROUGH = 0.1
"""A standard error that only a sparse site gives a survival."""
_REACH = re.compile(r"S([a-z]?)[0-9]+(_\w+)?")


class Planned(NamedTuple):
    study: Study
    changes: Sequence[str]
    """Where its planning values are not simply the estimates. Its notes say so too."""


def studies_of(fit: FittedData) -> list[Planned]:
    """The design's study or, if none was chosen, a single release for each group."""
    file_name = fit.reading.file_name
    if fit.by_design:
        return [_study(fit.by_design, fit, file_name)]
    design = designs.find(DEFAULT_DESIGN)
    assert isinstance(design, FitsHistories)
    return [_study(fit_design(design, [group], {}), fit, file_name) for group in fit.reading.groups]


def _study(fitted: DesignFit, fit: FittedData, file_name: str) -> Planned:
    design, config = fitted.design, fitted.config
    fields = {name: field for name, field in design.inputs_by_name(config).items() if not field.derived}
    estimates = {name: result for name, result in fitted.inputs.items() if name in fields and name not in fitted.known}
    values = {name: result.value for name, result in estimates.items() if result.value is not None}
    ceilings = _ceilings(fitted, values, fields)
    changes = [change for river in _rivers(fields) for change in _spread_excess(values, estimates, river, ceilings)]
    changes += _clip(values, fields)
    values = {name: _rounded(value, 4) for name, value in values.items()}
    for ratio in _ratios_too_high(fitted, values):
        values[ratio] = _rounded(0.999 * values[ratio], 4)  # Rounding alone took it past certainty.
    known = {name: value for name, value in fitted.known.items() if value or not fields[name].optional}
    shares = {name: _rounded(value, 6) for name, value in known.items() if fields[name].role is REMOVAL}
    inputs = known | shares | values
    if empty := [name for name, field in fields.items() if name not in inputs and not field.optional]:
        changes.append(f"The data give no estimate of {listed(empty)}. Left empty, for your own guess.")
    errors = {name: estimates[name].se for name in values}
    groups = [group.name for group in fitted.groups]
    stem = re.sub(r"(\.\w{1,4})?(\.gz)?$", "", file_name, flags=re.IGNORECASE) or file_name
    is_one_of_several = len(groups) == 1 and len(fit.reading.groups) > 1
    study = Study(
        design.name,
        name=f"{stem}: {groups[0]}" if is_one_of_several else stem,
        notes=_notes(fitted, fit, file_name, changes),
        config={s.name: config[s.name] for s in design.settings if not s.extra or config[s.name] != s.default},
        inputs={name: _rounded(inputs[name], 10) for name in fields if name in inputs},
        sites=_site_names(fitted, fit.reading),
        errors={name: _rounded(se, 3) for name, se in errors.items() if se and se > 1e-9},
    )
    return Planned(study, changes)


def _ratios_too_high(fitted: DesignFit, values: Mapping[str, float]) -> list[str]:
    """The relative survivals that the design refuses, since they would take a group's own chance past 1."""
    fields = fitted.design.inputs_by_name(fitted.config)
    whole = {name: field.example for name, field in fields.items()} | {"replicates": 1, **fitted.known, **values}
    with np.errstate(all="ignore"):
        flags = list(fitted.design.conflicts(fitted.config, {name: np.array([v], float) for name, v in whole.items()}))
    flagged = {name for flag in flags if flag.where.any() for name in flag.inputs}
    return [name for name, field in fields.items() if field.relative_to and name in flagged and name in values]


def _ceilings(fitted: DesignFit, values: Mapping[str, float], fields: Mapping[str, Input]) -> dict[str, float]:
    """The most that each survival may be: 1 or, for a control's, what brings a better treatment's to 1."""
    ceilings = {name: 1.0 for name, field in fields.items() if field.role is SURVIVAL}
    controls = {field.relative_to: 1.0 for field in fields.values() if field.relative_to}
    for ratio in _ratios_too_high(fitted, {**values, **controls}):
        control = fields[ratio].relative_to
        ceilings[control] = min(ceilings[control], 1 / values[ratio])
    return ceilings


def _rivers(fields: Mapping[str, Input]) -> Iterable[list[str]]:
    """Each group's survivals, reach by reach. Sa1 and Sa2 are one group's, as are a control's Sc and then S2."""
    controls = {field.relative_to for field in fields.values()}
    rivers: dict[tuple[str, ...], list[str]] = {}
    for name, field in fields.items():
        if field.role is SURVIVAL and (reach := _REACH.fullmatch("S1" if name in controls else name)):
            rivers.setdefault(reach.groups(), []).append(name)
    return rivers.values()


def _spread_excess(
    values: dict[str, float], estimates: Mapping[str, Result], reaches: Sequence[str], ceilings: Mapping[str, float]
) -> list[str]:
    """Brings each reach's survival down to its ceiling, and raises its neighbours so that their product stays.

    Neighbouring estimates err in opposite directions, so capping alone would plan on too low a survival overall.
    """
    before = {name: values[name] for name in reaches if name in values}
    above = [name for name, value in before.items() if value > ceilings[name] + 1e-9]
    if not above:
        return []
    unplaced = math.prod(_move_excess(values, reaches, reaches.index(name), ceilings) for name in above)
    sentences = [
        f"{name} ({before[name]:.5g}) is planned as {values[name]:.4g}, at which the treated group's survival is 1."
        for name in above
        if ceilings[name] < 1
    ]
    if capped := [f"{name} ({before[name]:.6g})" for name in above if ceilings[name] == 1]:
        sentences.append(f"Estimates above 1 are planned as 1: {listed(capped)}.")
    if raised := [name for name in before if values[name] > before[name] + 1e-4]:
        moves = listed([f"{name} ({before[name]:.4g} to {values[name]:.4g})" for name in raised])
        outcome = "so that their product stays" if unplaced < 1 + 1e-9 else "as far as they could take it"
        sentences.append(f"The excess went to {moves}, {outcome}.")
    if any((estimates[name].se or 0) > _ROUGH for name in above):
        sentences.append("Sparse sites cause this: pooling them would give steadier values.")
    return [" ".join(sentences)]


def _move_excess(
    values: dict[str, float], reaches: Sequence[str], position: int, ceilings: Mapping[str, float]
) -> float:
    """Shares it between the nearest reaches that have room. Returns the factor that none could take."""
    reach = reaches[position]
    excess, values[reach] = values[reach] / ceilings[reach], ceilings[reach]
    for distance in range(1, len(reaches)):
        neighbours = [reaches[i] for i in (position - distance, position + distance) if 0 <= i < len(reaches)]
        room = {name: ceilings[name] / values[name] for name in neighbours if 0 < values.get(name, 0) < ceilings[name]}
        for filled, name in enumerate(sorted(room, key=room.__getitem__)):
            factor = min(excess ** (1 / (len(room) - filled)), room[name])
            values[name], excess = min(values[name] * factor, ceilings[name]), excess / factor
        if excess < 1 + 1e-12:
            break
    return excess


def _clip(values: dict[str, float], fields: Mapping[str, Input]) -> list[str]:
    """Whatever else is out of its range, such as a survival that has no neighbours."""
    changes = []
    for name, value in values.items():
        kind = fields[name].kind
        values[name] = min(max(value, kind.low), kind.high)
        if abs(values[name] - value) > 1e-9:
            changes.append(f"{name} was estimated as {value:.5g}, and is planned as {values[name]:g}.")
    return changes


def _rounded(value: float, digits: int) -> float:
    """Never to a certain 1, at which a logistic curve has no value."""
    rounded = float(f"{value:.{digits}g}")
    if rounded == 1 and value < 1 - 1e-9:
        rounded = float(f"{value:.10g}")
    return int(rounded) if rounded.is_integer() else rounded


def _site_names(fitted: DesignFit, reading: Reading) -> dict[str, str]:
    """A design with fewer sites than the file has pooled the rest with its last."""
    keys, first = site_keys(fitted.design, fitted.config), fitted.design.first_site
    numbered = [key for key in keys if key != RELEASE_SITE]
    sites = dict(zip(numbered, reading.sites[first:], strict=False))
    if numbered and numbered[-1] in sites:
        sites[numbered[-1]] = sum(reading.sites[first + len(numbered) - 1 :], ())
    if RELEASE_SITE in keys and reading.sites[0] != (RELEASE,):
        sites = {RELEASE_SITE: reading.sites[0], **sites}
    labels = site_labels(reading._replace(sites=tuple(sites.values())))
    is_named = not all(name.isdecimal() and len(name) <= 3 for together in sites.values() for name in together)
    return dict(zip(sites, labels, strict=True)) if is_named else {}


def _notes(fitted: DesignFit, fit: FittedData, file_name: str, changes: Sequence[str]) -> str:
    reading = fit.reading
    animals = sum(group.animals for group in fitted.groups)
    names = [group.name for group in fitted.groups]
    groups = "" if names == [EVERYONE] or names == ["1"] else f" Groups, in order: {', '.join(names)}."
    lines = [
        f"Estimated from {file_name} ({reading.layout}, {animals:,} animals).{groups} "
        f"Sites: {sites_text(reading.sites).replace(',', ', ')}.",
        fitted.design.how_fitted,
        *changes,
        *(warning.text for warning in (*fit.alarms, *reading.account.warnings)),
    ]
    return "\n".join(line for line in lines if line)
