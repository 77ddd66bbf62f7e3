"""What it costs to analyse the same study with fewer assumptions."""

from typing import NamedTuple

import numpy as np

from ss_tui.model.parts import HasTests
from ss_tui.numbers import finite
from ss_tui.planning.formula.precision import precisions
from ss_tui.study.plan import Plan


class ModelCost(NamedTuple):
    name: str
    meaning: str
    se: float | None
    cost: float | None
    """The animals that it needs for the precision of the study's own model, as a multiple."""


@np.errstate(all="ignore")
def wider_models(plan: Plan, parameter: str) -> list[ModelCost]:
    if not isinstance(plan.design, HasTests):
        return []
    models = plan.design.wider_models(plan.config, plan.values())
    errors = [precisions(plan._replace(config=m.config), m.values, parameter)[parameter].se[0] for m in models]
    return [
        ModelCost(model.name, model.meaning, finite(se), finite((se / errors[0]) ** 2))
        for model, se in zip(models, errors, strict=True)
    ]
