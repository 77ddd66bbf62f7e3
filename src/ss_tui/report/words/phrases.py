"""Small parts of sentences."""

from collections.abc import Mapping

from ss_tui.errors import listed
from ss_tui.numbers import amount, exact, significant
from ss_tui.study.options import RELATIVE_GOALS
from ss_tui.study.plan import Plan

_ODDS = {
    0.5: "half the time",
    2 / 3: "2 times in 3",
    0.75: "3 times in 4",
    0.8: "4 times in 5",
    0.9: "9 times in 10",
    0.95: "19 times in 20",
}


def describe(setting: Mapping[str, float]) -> str:
    return listed([f"{name} = {exact(value)}" for name, value in setting.items()], most=6)


def in_words(plan: Plan, name: str) -> str:
    """An input's or a parameter's meaning, and then its symbol."""
    meaning = plan.meaning(name) if name in plan.parameters else plan.named(plan.fields[name].meaning)
    return f"{meaning} ({name})"


def the(plan: Plan, parameter: str) -> str:
    return f"the {plan.meaning(parameter)}"


def share(value: float) -> str:
    """With the digits that were asked for."""
    return f"{float(f'{value * 100:.4g}'):g}%"


def level(plan: Plan, parameter: str, value: float) -> str:
    """A value of a parameter."""
    if plan.parameters[parameter].kind == "probability":
        return share(value)
    return exact(float(f"{value:.4g}")) if abs(value) < 100 else amount(value)


def margin(measure: str, value: float | None) -> str:
    """An error or a half-width, in a goal's own measure."""
    is_share = measure in RELATIVE_GOALS and measure != "cv"
    return f"{significant(100 * value)}%" if is_share and value is not None else significant(value)


def odds(chance: float) -> str:
    nearest = min(_ODDS, key=lambda round_chance: abs(round_chance - chance))
    if abs(nearest - chance) <= 0.1 * (1 - nearest):
        return f"about {_ODDS[nearest]}"
    return f"about {min(round(100 * chance), 99)} times in 100"


def singular(count: str) -> str:
    """Of a setting that counts things, such as replicates."""
    return count.removesuffix("s")
