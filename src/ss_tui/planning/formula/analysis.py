"""Everything that follows from a plan as it stands, at each point of its range."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ss_tui.model.design import Count
from ss_tui.model.stats.estimates import Lazy
from ss_tui.numbers import Num
from ss_tui.planning.formula.field import uncorrected
from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.formula.power import power_against, power_of_test
from ss_tui.planning.formula.precision import Precision, chance_of_reaching, is_possible, precisions
from ss_tui.planning.formula.warnings import warnings_for
from ss_tui.study.listing import listed_tests
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import range_changes, swept


class Analysis(NamedTuple):
    plan: Plan
    precision: Mapping[str, Precision]
    powers: Mapping[str, Num]
    """For the parameters that have a null value."""
    tests: Mapping[str, Num]
    counts: Sequence[Count]
    """Expected in one replicate."""
    derived: Mapping[str, Num]
    warnings: Sequence[Finding]

    def power(self, parameter: str) -> Num | None:
        return self.powers.get(parameter)

    def meets_standard(self, parameter: str) -> Num | None:
        standard = self.plan.target.standard
        if standard is None:
            return None
        return chance_of_reaching(self.plan, swept(self.plan), parameter, self.precision[parameter], standard)


@np.errstate(all="ignore")
def analyse(plan: Plan, with_tests: bool = True) -> Analysis:
    if plan.sweep and plan.reshapes(plan.sweep.name):
        return _joined(plan, [analyse(point, with_tests) for point, _ in plan.each(range_changes(plan))])
    design, config, values = plan.design, plan.config, swept(plan)
    blanks = np.where(is_possible(plan, values), 0.0, np.nan)
    precision = precisions(plan, values)
    powers = {
        name: partial(power_against, plan, values, name, found, null)
        for name, found in precision.items()
        if (null := plan.null_for(name)) is not None
    }
    tests = {test: power_of_test(plan, values, test) for test in listed_tests(plan) if with_tests}
    expected = design.observe(config, values, uncorrected(values))
    counts = [count._replace(value=count.value + blanks) for count in design.counts(config, values, expected)]
    derived = {name: value + blanks for name, value in design.derive(config, values).items()}
    warnings = warnings_for(plan, values, precision, tests, counts)
    tabled = [count for count in counts if count.tabled]
    return Analysis(plan, precision, Lazy(powers), tests, tabled, derived, warnings)


def _joined(plan: Plan, points: Sequence[Analysis]) -> Analysis:
    """A range over a setting. It has the results that exist at every point."""
    assert plan.sweep

    def along(tables: Sequence[Mapping[str, Num]]) -> dict[str, Num]:
        shared = (name for name in tables[0] if all(name in table for table in tables))
        return {name: np.concatenate([table[name] for table in tables]) for name in shared}

    shared = (name for name in points[0].precision if all(name in point.precision for point in points))
    precision = {name: Precision.joined([point.precision[name] for point in points]) for name in shared}
    cells = [{(count.row, count.column): count.value for count in point.counts} for point in points]
    counts = [
        count._replace(value=np.concatenate([table.get((count.row, count.column), [np.nan]) for table in cells]))
        for count in points[0].counts
    ]
    powers, tests = along([point.powers for point in points]), along([point.tests for point in points])
    derived = along([point.derived for point in points])
    return Analysis(plan, precision, powers, tests, counts, derived, _worst_of_each_kind(plan, points))


def _worst_of_each_kind(plan: Plan, points: Sequence[Analysis]) -> list[Finding]:
    """Most warnings recur at each point of a range over a setting, with other figures in them."""
    assert plan.sweep
    by_kind: dict[object, list[Finding]] = {}
    for x, point in zip(plan.sweep.points, points, strict=True):
        for warning in point.warnings:
            is_everywhere = all(warning in other.warnings for other in points)
            subject = (
                point.warnings[::-1].index(warning)
                if warning.kind == "remark"
                else warning.numbers.get("place", "Rtest" in warning.names)
            )
            placed = warning if is_everywhere else warning._replace(setting={plan.sweep.name: x})
            by_kind.setdefault((warning.kind, subject), []).append(placed)
    # Among equals the last is taken, where a caution about many years is at its strongest.
    return [
        max(warnings[::-1] if warnings[0].kind == "caution" else warnings, key=lambda warning: warning.severity)
        for warnings in by_kind.values()
    ]
