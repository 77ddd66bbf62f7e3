"""Why an estimate is missing, and when the formula should not be trusted."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ss_tui.errors import listed
from ss_tui.model.design import Count, Flag
from ss_tui.model.fields import Values
from ss_tui.numbers import Num, exact, headcount
from ss_tui.planning.formula.precision import is_possible
from ss_tui.study.plan import Plan
from ss_tui.study.targets import goal_in_doubt

SMALL_COUNT = 10
FEW_REPLICATES = 10
PLEASE_SIMULATE = ", so check by simulation"


def warnings_for(plan: Plan, values: Values, results: Mapping[str, Num], counts: Sequence[Count]) -> list[str]:
    """`results` holds each parameter's standard error and each test's power."""
    possible = is_possible(plan, values)
    warnings = [f"There is no result{_where(plan, flag.where)}: {flag.message}" for flag in plan.conflicts(values)]
    warnings += _missing(plan, values, {name: np.isnan(result) & possible for name, result in results.items()})
    for flag in plan.design.cautions(plan.config, values):
        if (flag.where & possible).any():
            where = _where(plan, flag.where & possible)
            warnings.append(f"{flag.message} This holds{where}." if where else flag.message)
    warnings += _small_counts(plan, counts, np.any([np.isfinite(result) for result in results.values()], axis=0))
    warnings += _replicates(plan)
    if doubt := goal_in_doubt(plan):
        warnings.append(doubt.message)
    return [*warnings, *plan.warnings]


def _replicates(plan: Plan) -> Iterator[str]:
    replicates, units = int(plan.base["replicates"]), plan.design.replicate_setting
    sigmas = [name for name, field in plan.fields.items() if field.varies and plan.base[name]]
    if plan.sweep and plan.sweep.name == units and not sigmas:
        return
    if replicates == 1 and sigmas:
        yield f"One {units.removesuffix('s')} cannot estimate {listed(sigmas)}, which is taken here as known."
    elif 1 < replicates < FEW_REPLICATES:
        yield (
            f"With only {replicates} {units}, "
            "an interval taken from their spread would use Student's t and be wider than this."
        )


def reasons(plan: Plan, values: Values, where: Num) -> str:
    """Why there is no estimate at these points."""
    flags = [Flag(values[f.name] == 0, f"{f.name} is 0, so {f.if_zero}") for f in plan.fields.values() if f.if_zero]
    flags += plan.design.obstacles(plan.config, values)
    found = [flag.message for flag in flags if (flag.where & where).any()]
    return "; ".join(found[:3]) or "too few animals are seen for the data to say anything"


def _missing(plan: Plan, values: Values, gaps: Mapping[str, Num]) -> Iterator[str]:
    by_pattern: dict[bytes, list[str]] = {}
    for name, gap in gaps.items():
        if gap.any():
            by_pattern.setdefault(gap.tobytes(), []).append(name)
    for names in by_pattern.values():
        gap = gaps[names[0]]
        yield f"{listed(names, most=6)} cannot be estimated{_where(plan, gap)}: {reasons(plan, values, gap)}."


def _small_counts(plan: Plan, counts: Sequence[Count], answered: Num) -> Iterator[str]:
    small = [(c, where) for c in counts if c.critical and (where := (c.value < SMALL_COUNT - 1e-9) & answered).any()]
    if not small:
        return
    lowest = [float(np.where(where, count.value, np.inf).min()) for count, where in small]
    count, where = small[int(np.argmin(lowest))]
    number = headcount(min(lowest))
    if where.sum() > 1:
        size = f"under {SMALL_COUNT}{_where(plan, where)}, and as few as {number}"
    else:
        size = f"only {number}{_where(plan, where)}"
    warning = f"Small count{PLEASE_SIMULATE}: the expected number of {count.critical} is {size}."
    if len(small) > 1:
        warning += f" {len(small) - 1} more {'count is' if len(small) == 2 else 'counts are'} under {SMALL_COUNT}."
    yield warning


def _where(plan: Plan, where: Num) -> str:
    if plan.sweep is None or where.all():
        return ""
    points = np.array(plan.sweep.points)[where]
    if len(points) == 1:
        return f" at {plan.sweep.name} = {exact(points[0])}"
    unbroken = np.ptp(np.flatnonzero(where)) + 1 == len(points)
    return f" for {'' if unbroken else 'some '}{plan.sweep.name} from {exact(points[0])} to {exact(points[-1])}"
