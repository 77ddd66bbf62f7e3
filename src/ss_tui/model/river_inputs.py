"""Inputs and diagram pieces for designs that follow fish past a row of numbered sites."""

from collections.abc import Iterator, Sequence

from ss_tui.model.diagram import Stop
from ss_tui.model.fields import DETECTION, REMOVAL, SURVIVAL, Input, Values
from ss_tui.model.numbers import Num

FINAL_LEG = "S*P {SP}"


def reach_name(i: int) -> str:
    return f"{'release' if i == 1 else f'site {i - 1}'} to site {i}"


def survivals(first: int, reaches: int, example: float) -> Iterator[Input]:
    for i in range(first, reaches):
        yield Input(f"S{i}", SURVIVAL, example, reach_name(i), if_zero=f"no fish survives reach {i}")


def detections(reaches: int, example: float, final: float, place: str = "site") -> Iterator[Input]:
    for i in range(1, reaches):
        yield Input(f"P{i}", DETECTION, example, f"seen at {place} {i}", if_zero=f"no fish is seen at {place} {i}")
    yield final_chance(final, f"the last {place}")


def final_chance(example: float, place: str) -> Input:
    meaning = f"reach {place} and be seen there"
    return Input("SP", DETECTION, example, meaning, symbol="Final S*P", if_zero=f"no fish is seen at {place}")


def removals(reaches: int) -> Iterator[Input]:
    for i in range(1, reaches):
        yield Input(f"D{i}", REMOVAL, 0, f"share of those seen at site {i} taken out", optional=True)


def series(v: Values, prefix: str, stop: int, first: int = 1) -> list[Num]:
    return [v[f"{prefix}{i}"] for i in range(first, stop)]


def legs(first: int, reaches: int) -> list[str]:
    return [*(f"S{i} {{S{i}}}" for i in range(first, reaches)), FINAL_LEG]


def sites(reaches: int, notes: Sequence[str] = ("P",), place: str = "Site") -> list[Stop]:
    return [
        Stop(f"{place} {i}", "site", str(i), [f"{n}{i} {{{n}{i}}}" for n in notes if i < reaches])
        for i in range(1, reaches + 1)
    ]
