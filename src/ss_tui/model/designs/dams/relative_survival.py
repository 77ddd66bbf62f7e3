"""St, the treatment group's survival over the control's, which may be above 1."""

from collections.abc import Iterator, Sequence

import numpy as np

from ss_tui.model.design import Flag, Parameter
from ss_tui.model.fields import RELATIVE_SURVIVAL, RELEASE, Input, Values

RELEASES = ("Rt", "Rc")
PARAMETER = Parameter("St", "survival relative to controls", "relative survival", quantity="relative survival")
_LOOKS_LIKE_PERCENT = 10
_ROUNDING = 1e-9


def inputs(release: int, survival: float) -> Iterator[Input]:
    yield Input("Rt", RELEASE, release, "treatment fish, released above", if_zero="there is no treatment group")
    yield Input("Rc", RELEASE, release, "control fish, released below", if_zero="there is no control group")
    yield Input("St", RELATIVE_SURVIVAL, survival, "the stretch or turbine, relative to controls", relative_to="Sc")


def past_certain(values: Values, factors: Sequence[str], outcome: str) -> Iterator[Flag]:
    """Where St, times the factors that make up the control's chance of an outcome, is more than 1."""
    chance = values["St"]
    for name in factors:
        chance = chance * values[name]
    where = chance > 1 + _ROUNDING
    if not where.any():
        return
    first = int(np.argmax(where))
    ratio = float(np.broadcast_to(values["St"], where.shape)[first])
    if ratio >= _LOOKS_LIKE_PERCENT:
        remedy, meant = _as_percent(ratio), f"{ratio / 100:g}"
    else:
        meant = ""
        remedy = f"Lower St to {np.floor(1000 * ratio / chance[first]) / 1000:g} or less, or lower {factors[-1]}."
    product = "*".join(["St", *factors])
    yield Flag(where, f"{product}, a treatment fish's chance of {outcome}, is above 1. {remedy}", ["St"], meant)


def suspect_percent(values: Values) -> Iterator[Flag]:
    """A percentage typed without its sign is a possible ratio where the control's chance is small."""
    ratio = float(values["St"].max())
    message = f"St says that treatment fish do {ratio:g} times as well as controls. {_as_percent(ratio)}"
    yield Flag(values["St"] >= _LOOKS_LIKE_PERCENT, message)


def _as_percent(ratio: float) -> str:
    return f"Did you mean {ratio / 100:g} ({ratio:g}%)?"
