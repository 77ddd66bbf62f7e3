"""The functions that `import ss_tui` offers. Each result is the dictionary that the command line prints as JSON."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ss_tui.errors import InputError
from ss_tui.planning import analysis, comparison, simulation, solving
from ss_tui.planning import sensitivity as doubting
from ss_tui.report.data import records
from ss_tui.session.atomic import expanded
from ss_tui.session.files import open_session, save_session
from ss_tui.study.checking import require
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, edited, retargeted, with_examples


def example(design: str, *, config: Mapping[str, Any] | None = None, inputs: Mapping[str, Any] | None = None) -> Study:
    """A study whose required inputs, where not given, take the design's example values."""
    return replace(with_examples(Study(design, config=config or {}, inputs=inputs or {})), _examples=())


def load(path: str | os.PathLike[str]) -> list[Study]:
    """The studies of a session file, valid or not."""
    return open_session(expanded(path))[0]


def save(path: str | os.PathLike[str], studies: Iterable[Study]) -> None:
    """Write a session file atomically. A file with comments is first copied to a `.bak`."""
    if isinstance(studies, Study):
        raise InputError("save takes a list of studies. Write [study].")
    save_session(expanded(path), list(studies))


def analyse(
    study: Study, *, null: float | None = None, alpha: float | None = None, standard: float | None = None
) -> dict[str, Any]:
    """The precision of every parameter, at each point of the study's range."""
    return records.analysis_record(analysis.analyse(_plan(study, null=null, alpha=alpha, standard=standard)))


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
) -> dict[str, Any]:
    """The least effort that meets one goal. What is not given comes from the study's own target."""
    goal = {"se": se, "hw95": hw95, "hw90": hw90, "cv": cv, "power": power, "budget": budget}
    priced = edited(study, "costs", Study(study.design, costs=costs or {}).costs)
    plan = _plan(
        priced,
        **goal,
        parameter=parameter,
        test=test,
        null=null,
        alpha=alpha,
        standard=standard,
        vary=vary,
        cheapest=cheapest,
    )
    return records.solution_record(solving.solve(plan))


def simulate(
    study: Study, *, runs: int | None = None, seed: int | None = None, alpha: float | None = None
) -> dict[str, Any]:
    """Draw whole studies at random and apply the real estimator to each."""
    plan = _plan(edited(study, "checks", _given(runs=runs, seed=seed)), alpha=alpha)
    return records.simulation_record(simulation.simulate(plan))


def sensitivity(study: Study, *, parameter: str | None = None, margin: float | None = None) -> dict[str, Any]:
    """The planning values, ranked by how far each moves the standard error when it is plausibly wrong."""
    plan = _plan(edited(study, "checks", _given(margin=margin)), parameter=parameter)
    return records.sensitivity_record(doubting.sensitivity(plan, plan.headline))


def compare(studies: Iterable[Study]) -> list[dict[str, Any]]:
    """Animals, cost and precision for each study."""
    return [records.comparison_record(comparison.entry(require(study))) for study in studies]


def _given(**options: object) -> dict[str, object]:
    return {key: value for key, value in options.items() if value is not None}


def _plan(study: Study, **target: object) -> Plan:
    return require(retargeted(study, _given(**target)))
