"""The answer to a target: the formula's, and the one that we recommend once it has been checked."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ss_tui.numbers import finite
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.formula.goals import achieved
from ss_tui.planning.simulating.trial import Trial
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, edited, linked_input, retyped, usable_config
from ss_tui.study.tags import total


class Choice(NamedTuple):
    """Values for what was varied, and what they give."""

    setting: Mapping[str, float]
    outcome: Analysis
    result: float | None
    """The measure that the goal is about, by the formula."""
    passes: float | None = None
    """The simulated chance that the study's own result meets all that the target asks."""
    trial: Trial | None = None
    """What simulation made of these values."""

    @classmethod
    def at(cls, plan: Plan, setting: Mapping[str, float]) -> "Choice":
        point = plan.at(setting)
        return cls(_with_link(plan, setting), analyse(point, with_tests=False), finite(achieved(point, {})[0]))

    @property
    def animals(self) -> int:
        return round(total(self.outcome.plan))

    @property
    def cost(self) -> float:
        return total(self.outcome.plan, priced=True)


class Solution(NamedTuple):
    plan: Plan
    goal: Goal
    formula: Choice
    """The least that meets the goal or, when it is out of reach, the best there is."""
    reason: Sequence[Finding] = ()
    """Why the goal is out of reach. Empty if it is not."""
    notes: Sequence[Finding] = ()
    proportional_cost: float | None = None
    check: Trial | None = None
    """What simulation made of the formula's answer."""
    recommended: Choice | None = None
    already_met: bool = False
    """Whether the study as it stands would do."""
    keeps_proportions: bool = False
    """Whether the recommendation gave up a cheapest mix."""
    remedy: Choice | None = None
    """A plan that holds by other means than were varied, where those cannot, or only dearly."""
    to_show: "Solution | None" = None
    """For a standard alone: the answer to the question that is often meant, of showing that it is reached."""
    assurance_helps: bool = False
    """Whether the odds of passing a standard are poor, and more effort would make them good."""

    def noting(self, *notes: Finding) -> "Solution":
        return self._replace(notes=[*self.notes, *notes])

    @property
    def setting(self) -> Mapping[str, float] | None:
        """The formula's answer, or None when the goal is out of reach."""
        return None if self.reason else self.formula.setting

    @property
    def answer(self) -> Choice | None:
        """What to lead with: the recommendation or, before any check, the formula's answer."""
        if self.check:
            return self.recommended
        return None if self.reason else self.formula

    @property
    def to_apply(self) -> Choice | None:
        """The checked plan, if there is one by any means."""
        return self.recommended or self.remedy

    @property
    def saving(self) -> float | None:
        """Of the cheapest mix over the present proportions, both by the formula."""
        return None if self.reason or self.proportional_cost is None else self.proportional_cost - self.formula.cost


def applied(plan: Plan, setting: Mapping[str, float]) -> Study:
    """The plan's study with a solution written into it."""
    counts = {name: value for name, value in setting.items() if name in plan.effort_settings}
    study = edited(plan.study, "config", counts)
    fields = plan.design.inputs_by_name(usable_config(plan.design, study))
    unused = dict.fromkeys(name for name in study.inputs if name not in fields)
    linked = linked_input(plan.design, plan.config)
    inputs = {name: setting[name] for name in setting if name in fields and (name != linked or name in study.inputs)}
    return edited(retyped(study, {**inputs, **unused}), "costs", unused)


def _with_link(plan: Plan, setting: Mapping[str, float]) -> dict[str, float]:
    """In the design's order, and with a linked release beside the one that it follows, and a test group given up."""
    whole = dict(setting)
    if plan.base.get("Rtest") == 0 and plan.study.inputs.get("Rtest"):
        whole["Rtest"] = 0
    if plan.design.link and linked_input(plan.design, plan.config) and plan.design.link[0] in setting:
        whole[plan.design.link[1]] = setting[plan.design.link[0]]
    return {name: whole[name] for name in [*plan.fields, *plan.effort_settings] if name in whole}
