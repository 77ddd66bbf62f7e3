"""Why an estimate is missing, and when the formula should not be trusted."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ss_tui.model.design import Count
from ss_tui.model.fields import Values
from ss_tui.numbers import Num
from ss_tui.planning.formula.findings import Finding, WarningKind
from ss_tui.planning.formula.precision import Precision, is_possible
from ss_tui.study.conditions import field_cautions
from ss_tui.study.obstacles import why_no_estimate
from ss_tui.study.parsing import is_product
from ss_tui.study.plan import Plan
from ss_tui.study.targets import goal_in_doubt

SMALL_COUNT = 10
FEW_REPLICATES = 10
FEW_FAILURES = 5
_RARE = 0.05
_FAR_BETTER = 2
_LIKE_A_SURVIVAL = 0.7


def warnings_for(
    plan: Plan, values: Values, precision: Mapping[str, Precision], tests: Mapping[str, Num], counts: Sequence[Count]
) -> list[Finding]:
    possible, errors = is_possible(plan, values), {name: found.se for name, found in precision.items()}
    warnings = [
        Finding("impossible", phrase=flag.message, points=_where(plan, flag.where)) for flag in plan.conflicts(values)
    ]
    warnings += _missing(plan, "no estimate", errors, possible)
    warnings += _missing(plan, "no power", tests, possible)
    warnings += [Finding("remark", phrase=caution) for caution in field_cautions(plan.fields, plan.base)]
    warnings += _survival_alone(plan)
    warnings += _all_or_one_percent(plan)
    warnings += _loss_biases(plan, precision)
    if plan.base.get("lost") and not plan.base.get("Rtest"):
        asked = [plan.target.test] if plan.target.test else tests
        warnings += [Finding("loss fools test", [test]) for test in asked if not plan.tests[test].loss_cancels]
    for place, flag in enumerate(plan.design.cautions(plan.config, values)):
        if (flag.where & possible).any():
            warnings.append(
                Finding(
                    "caution", numbers={"place": place}, phrase=flag.message, points=_where(plan, flag.where & possible)
                )
            )
    # The chances of a plain count are exact, however small it is.
    if not plan.parameters[plan.target.parameter].binomial:
        answered = np.any([np.isfinite(result) for result in (*errors.values(), *tests.values())], axis=0)
        warnings += _small_counts(plan, values, counts, answered)
    warnings += _replicates(plan)
    if doubt := goal_in_doubt(plan):
        warnings.append(Finding("remark", phrase=doubt.message))
    return [*warnings, *(Finding("remark", phrase=remark) for remark in plan.warnings)]


def _survival_alone(plan: Plan) -> Iterator[Finding]:
    """The last site's chance is survival times detection, and people type the survival."""
    arrays = [field for field in plan.fields.values() if field.array and field.name in plan.base]
    best = max((plan.base[field.name] for field in arrays if not field.with_survival), default=0)
    for name in (field.name for field in arrays if field.with_survival):
        is_a_guess = name not in plan.standard_errors and not is_product(plan.study.inputs.get(name, ""))
        if is_a_guess and 0 < _FAR_BETTER * best < plan.base[name] and plan.base[name] >= _LIKE_A_SURVIVAL:
            yield Finding("survival alone", [name], {"best": best})


def _all_or_one_percent(plan: Plan) -> Iterator[Finding]:
    """Of the percentages that people type without their sign, only 1 is also a valid share."""
    shares = [field for field in plan.fields.values() if field.kind.high == 1 and field.name in plan.base]
    for field in shares:
        is_bare = plan.study.inputs.get(field.name) in (1, "1") and not plan.standard_errors
        if is_bare and any(other.role is field.role and 0 < plan.base[other.name] <= _RARE for other in shares):
            yield Finding("all or one percent", [field.name])


def _loss_biases(plan: Plan, precision: Mapping[str, Precision]) -> Iterator[Finding]:
    """For the parameter that the study is about or else the first that is biased, at its worst."""
    biases = {name: found.bias for name, found in precision.items() if found.is_misled and found.bias is not None}
    if (
        not biases
        or "lost" not in plan.base
        or plan.target.test
        or any(plan.fields[name].assumed for name in plan.beliefs)
    ):
        return
    name = next(name for name in [plan.headline, *biases] if name in biases)
    sizes = np.nan_to_num(abs(biases[name]))
    bias, others = float(biases[name][np.argmax(sizes)]), [other for other in biases if other != name]
    numbers = {"bias": bias, "varies": float(sizes.min() < 0.9 * sizes.max())}
    yield Finding("loss biases", [name], numbers, others=others, severity=abs(bias))


def _replicates(plan: Plan) -> Iterator[Finding]:
    replicates = int(plan.base["replicates"])
    sigmas = [name for name, field in plan.fields.items() if field.varies and plan.base[name]]
    if plan.sweep and plan.sweep.name == plan.design.replicate_setting and not sigmas:
        return
    if replicates == 1 and sigmas:
        yield Finding("one replicate", sigmas)
    elif 1 < replicates < FEW_REPLICATES:
        yield Finding("few replicates", numbers={"replicates": replicates})


def _missing(plan: Plan, kind: WarningKind, results: Mapping[str, Num], possible: Num) -> Iterator[Finding]:
    gaps = {name: np.isnan(result) & possible for name, result in results.items()}
    by_pattern: dict[bytes, list[str]] = {}
    for name, gap in gaps.items():
        if gap.any():
            by_pattern.setdefault(gap.tobytes(), []).append(name)
    for names in by_pattern.values():
        gap = gaps[names[0]]
        yield Finding(kind, names, phrase=why_no_estimate(plan, gap), points=_where(plan, gap), severity=len(names))


def _small_counts(plan: Plan, values: Values, counts: Sequence[Count], answered: Num) -> Iterator[Finding]:
    """The smallest, in the study that this one is worth."""
    chat = values.get("chat", np.ones(1))
    worth = [(count.critical, count.value / chat) for count in counts if count.critical]
    small = [(what, size, where) for what, size in worth if (where := (size < SMALL_COUNT - 1e-9) & answered).any()]
    if small:
        lowest = [float(np.where(where, size, np.inf).min()) for _, size, where in small]
        what, _, where = small[int(np.argmin(lowest))]
        numbers = {"fewest": min(lowest), "limit": SMALL_COUNT, "more": len(small) - 1, "points": where.sum()}
        names = ["chat"] if (chat > 1).any() else []
        yield Finding("small count", names, numbers, phrase=what, points=_where(plan, where), severity=-min(lowest))
    failing = values.get("Rtest", np.zeros(1)) * values.get("lost", 0)
    if (where := (failing > 0) & (failing < FEW_FAILURES - 1e-9) & answered).any():
        fewest = float(np.where(where, failing, np.inf).min())
        numbers = {"fewest": fewest, "limit": FEW_FAILURES, "more": 0, "points": where.sum()}
        yield Finding(
            "small count", ["Rtest"], numbers, phrase="tags that fail in the test group", points=_where(plan, where)
        )


def _where(plan: Plan, where: Num) -> tuple[float, ...]:
    if plan.sweep is None or where.all():
        return ()
    return tuple(np.array(plan.sweep.points)[where].tolist())
