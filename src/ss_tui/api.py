"""The functions that `import ss_tui` offers. Each result is the dictionary that the command line prints as JSON."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ss_tui.errors import InputError
from ss_tui.planning.advice import comparison
from ss_tui.planning.advice.sensitivity import sensitivity as sensitivity_of
from ss_tui.planning.formula import analysis
from ss_tui.planning.simulating import simulation
from ss_tui.planning.solving.solve import solve as solution_of
from ss_tui.report.data import records
from ss_tui.session.atomic import expanded
from ss_tui.session.files import open_session, save_session
from ss_tui.study.checking import require, with_examples_eased
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, edited, retargeted, with_examples


def example(design: str, *, config: Mapping[str, Any] | None = None, inputs: Mapping[str, Any] | None = None) -> Study:
    """A study whose required inputs, where not given, take the design's example values."""
    study = Study(design, config=config or {}, inputs=inputs or {})
    return replace(with_examples_eased(with_examples(study)), _examples={})


def load(path: str | os.PathLike[str]) -> list[Study]:
    """The studies of a session file, valid or not."""
    return open_session(_path(path))[0]


def save(path: str | os.PathLike[str], studies: Iterable[Study]) -> None:
    """Write a session file atomically. A file with comments is first copied to a `.bak`."""
    save_session(_path(path), _studies(studies, "save"))


def fit(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    sites: str | Sequence[str] | None = None,
    by: str | None = None,
    groups: int | None = None,
    pool: bool = False,
    release: str | None = None,
    above_one: str | None = None,
    sheet: str | None = None,
    id: str | None = None,
    where: str | None = None,
    when: str | None = None,
    every: str | None = None,
    tags: str | os.PathLike[str] | None = None,
    design: str | None = None,
    order: Sequence[str] | None = None,
    given: Mapping[str, Any] | None = None,
    save: str | os.PathLike[str] | None = None,
) -> dict[str, Any]:
    """Estimates from a file of capture histories, or from files or a folder of sightings.

    `given` holds the design's settings, doses and class values.
    """
    from ss_tui.histories import fitting
    from ss_tui.histories.choices import choices_of
    from ss_tui.histories.example import file_or_example
    from ss_tui.histories.files import read_files
    from ss_tui.histories.studies import studies_of
    from ss_tui.report.data.fit_records import fit_record
    from ss_tui.session.adding import add_to_session

    files = [file_or_example(_path(each)) for each in (path if isinstance(path, list | tuple) else [path])]
    choices = choices_of(
        sites=sites,
        by=by,
        groups=groups,
        pool=pool,
        release=release,
        above_one=above_one,
        sheet=sheet,
        id=id,
        where=where,
        when=when,
        every=every,
        tags=None if tags is None else _path(tags),
        has_control=fitting.compares_at_same_sites(design or ""),
    )
    names = order.split(",") if isinstance(order, str) else [str(name) for name in order or ()]
    fitted = fitting.fit(read_files(files, choices), design or "", names, given or {})
    planned = [] if save is None else studies_of(fitted)
    if save is not None:
        add_to_session(_path(save), [study for study, _ in planned])
    return fit_record(fitted, planned)


def analyse(
    study: Study,
    *,
    null: float | None = None,
    alpha: float | None = None,
    standard: float | None = None,
    one_sided: bool | None = None,
    all: bool = False,
) -> dict[str, Any]:
    """The precision of the usual parameters, or of all, at each point of the study's range."""
    plan = _plan(study, null=null, alpha=alpha, standard=standard, one_sided=one_sided)
    return records.analysis_record(analysis.analyse(plan.including_all() if all else plan))


def solve(
    study: Study,
    *,
    se: float | None = None,
    hw95: float | None = None,
    hw90: float | None = None,
    cv: float | None = None,
    power: float | None = None,
    budget: float | None = None,
    parameter: str | None = None,
    test: str | None = None,
    null: float | None = None,
    alpha: float | None = None,
    standard: float | None = None,
    vary: str | None = None,
    cheapest: bool | None = None,
    costs: Mapping[str, float] | None = None,
    one_sided: bool | None = None,
    assurance: float | None = None,
    rel95: float | None = None,
    rel90: float | None = None,
    above: float | None = None,
    below: float | None = None,
    check: bool = True,
) -> dict[str, Any]:
    """The least effort that meets one goal, checked by simulation. What is not given comes from the study's target."""
    goal = {"se": se, "hw95": hw95, "hw90": hw90, "cv": cv, "power": power, "budget": budget, "assurance": assurance}
    if costs:
        study = edited(study, "costs", Study(_study(study).design, costs=costs).costs)
    plan = _plan(
        study,
        **goal,
        rel95=rel95,
        rel90=rel90,
        above=above,
        below=below,
        parameter=parameter,
        test=test,
        null=null,
        alpha=alpha,
        standard=standard,
        vary=vary,
        cheapest=cheapest,
        one_sided=one_sided,
    )
    return records.solution_record(solution_of(plan, check=check))


def simulate(
    study: Study,
    *,
    runs: int | None = None,
    seed: int | None = None,
    alpha: float | None = None,
    null: float | None = None,
    standard: float | None = None,
    one_sided: bool | None = None,
    all: bool = False,
) -> dict[str, Any]:
    """Draw whole studies at random and apply the real estimator to each."""
    study = edited(_study(study), "checks", _given(runs=runs, seed=seed))
    plan = _plan(study, alpha=alpha, null=null, standard=standard, one_sided=one_sided)
    return records.simulation_record(simulation.simulate(plan.including_all() if all else plan))


def sensitivity(
    study: Study,
    *,
    parameter: str | None = None,
    margin: float | None = None,
    last_detection: float | None = None,
    check: bool = True,
) -> dict[str, Any]:
    """The planning values, ranked by how far each moves the goal's measure when it is plausibly wrong."""
    study = edited(_study(study), "checks", _given(margin=margin, last_detection=last_detection))
    plan = _plan(study, parameter=parameter)
    return records.sensitivity_record(sensitivity_of(plan, plan.headline, check=check))


def compare(studies: Iterable[Study], *, check: bool = True) -> list[dict[str, Any]]:
    """Animals, cost and precision for each study, and what its target needs."""
    plans = [require(study) for study in _studies(studies, "compare")]
    return [records.comparison_record(comparison.entry(plan, check=check)) for plan in plans]


def _given(**options: object) -> dict[str, object]:
    return {key: value for key, value in options.items() if value is not None}


def _plan(study: Study, **target: object) -> Plan:
    return require(retargeted(_study(study), _given(**target)))


def _study(study: object) -> Study:
    if not isinstance(study, Study):
        raise InputError(
            f'Expected a Study, not a {type(study).__name__}. Make one with ss_tui.example("ricker"), '
            "or take one from the list that ss_tui.load gives."
        )
    return study


def _studies(studies: object, function: str) -> list[Study]:
    if isinstance(studies, str | bytes | Mapping) or not isinstance(studies, Iterable):
        raise InputError(f"{function} takes a list of studies, not a {type(studies).__name__}. Write [study].")
    return [_study(study) for study in studies]


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected a file's name or a Path, not a {type(path).__name__}.")
    return expanded(path)
