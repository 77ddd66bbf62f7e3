"""Field conditions that cannot go together, or that were probably not meant."""

from collections.abc import Iterator, Mapping

import numpy as np

from ss_tui.model.design import Flag
from ss_tui.model.field import USABLE, headcounts
from ss_tui.model.fields import Input, Values

_SUSPECT_USABLE = 0.3
_SUSPECT_LOST = 0.5


def field_conflicts(fields: Mapping[str, Input], values: Values) -> Iterator[Flag]:
    if "Rtest" in values and values["Rtest"].any() and not np.any(values.get("lost", 0)):
        message = (
            "Rtest measures a loss, so it needs lost, the share that you expect to lose. "
            "Set lost above 0, or drop Rtest."
        )
        yield Flag(values["Rtest"] > 0, message, ["Rtest"])
    if "chat" not in values:
        return
    for name in headcounts(fields):
        where = (values[name] > 0) & (values[name] < values["chat"])
        if where.any():
            message = f"{name} is under chat, and so worth less than one animal. Raise {name}, or lower chat."
            yield Flag(where, message, [name])


def field_cautions(fields: Mapping[str, Input], given: Mapping[str, float]) -> Iterator[str]:
    """A share is easily typed the wrong way round."""
    for name, share in given.items():
        if name in fields and fields[name].role is USABLE and share < _SUSPECT_USABLE:
            yield f"{name} says that only {share:.0%} take part. If {share:.0%} drop out, type {1 - share:.0%}."
    if (lost := given.get("lost", 0)) > _SUSPECT_LOST:
        yield f"lost says that {lost:.0%} are never seen. If {lost:.0%} last, type {1 - lost:.0%}."
