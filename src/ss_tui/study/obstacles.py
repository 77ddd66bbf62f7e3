"""Why a plan gives no estimate, in its design's own words."""

import numpy as np

from ss_tui.model.design import Flag
from ss_tui.numbers import Num
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import swept


def why_no_estimate(plan: Plan, where: Num | None = None) -> str:
    """At these points of the range, or at any."""
    values = swept(plan)
    flags = [Flag(values[f.name] == 0, f"{f.name} is 0, so {f.if_zero}") for f in plan.fields.values() if f.if_zero]
    flags += plan.design.obstacles(plan.config, values)
    found = [flag.message for flag in flags if np.any(flag.where if where is None else flag.where & where)]
    return plan.named("; ".join(found[:3]) or "too few animals are seen for the data to say anything")
