"""Everything that follows from a plan as it stands, at each point of its range."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.design import Count
from ss_tui.model.stats.sampling import EXPECTED
from ss_tui.numbers import Num
from ss_tui.planning.precision import (
    Precision,
    chance_of_reaching,
    is_possible,
    power_against,
    power_of_test,
    precisions,
)
from ss_tui.planning.warnings import warnings_for
from ss_tui.study.plan import Plan


class Analysis(NamedTuple):
    plan: Plan
    precision: Mapping[str, Precision]
    tests: Mapping[str, Num]
    counts: Sequence[Count]
    """Expected in one replicate."""
    derived: Mapping[str, Num]
    warnings: Sequence[str]

    def power(self, parameter: str) -> Num | None:
        target = self.plan.target
        return None if target.null is None else power_against(self.precision[parameter], target.null, target.alpha)

    def meets_standard(self, parameter: str) -> Num | None:
        standard = self.plan.target.standard
        return None if standard is None else chance_of_reaching(self.precision[parameter], standard)


@np.errstate(all="ignore")
def analyse(plan: Plan, with_tests: bool = True) -> Analysis:
    design, config, values = plan.design, plan.config, plan.swept()
    blanks = np.where(is_possible(plan, values), 0.0, np.nan)
    precision = precisions(plan, values)
    tests = {test: power_of_test(plan, values, test) for test in plan.listed_tests if with_tests}
    counts = [
        c._replace(value=c.value + blanks)
        for c in design.counts(config, values, design.observe(config, values, EXPECTED))
    ]
    derived = {name: value + blanks for name, value in design.derive(config, values).items()}
    results = {name: found.se for name, found in precision.items()}
    results |= {f"the {name} test's power": power for name, power in tests.items()}
    return Analysis(
        plan,
        precision,
        tests,
        [count for count in counts if count.tabled],
        derived,
        warnings_for(plan, values, results, counts),
    )
