"""Inputs, diagram pieces and counts for designs that follow fish past a row of numbered sites."""

from collections.abc import Iterator, Sequence

from ss_tui.model.design import Count
from ss_tui.model.diagram import Stop
from ss_tui.model.fields import DETECTION, REMOVAL, SURVIVAL, Input, Values
from ss_tui.model.stats.cjs import Tally, still_due
from ss_tui.numbers import Num

FINAL_LEG = "[survive and ]seen {SP}"
_NOTES = {"P": "sees", "Pa": "sees a", "Pb": "sees b", "D": "takes out", "R": "add"}
HEARD_AT_THE_DAM = "share tagged upstream that reach the dam"
NEEDS_TAGS = "Each fish needs a tag of its own: the estimate rests on knowing which fish were seen at which sites."


def span_name(start: int, end: int) -> str:
    return f"site {start} to site {end}" if start else f"release to site {end}"


def reach_name(i: int) -> str:
    return span_name(i - 1, i)


def survivals(first: int, reaches: int, example: float) -> Iterator[Input]:
    for i in range(first, reaches):
        yield Input(f"S{i}", SURVIVAL, example, reach_name(i), if_zero=f"no fish survives reach {i}", site=i)


def detections(reaches: int, example: float, final: float, place: str = "site") -> Iterator[Input]:
    for i in range(1, reaches):
        yield Input(
            f"P{i}",
            DETECTION,
            example,
            f"seen at {place} {i}",
            if_zero=f"no fish is seen at {place} {i}",
            array=True,
            site=i,
        )
    yield final_chance(final, f"{place} {reaches}")._replace(site=reaches)


def final_chance(example: float, place: str) -> Input:
    meaning = f"reach {place} and be seen there"
    return Input(
        "SP",
        DETECTION,
        example,
        meaning,
        symbol="Final S*P",
        if_zero=f"no fish is seen at {place}",
        array=True,
        with_survival=True,
    )


def removals(reaches: int) -> Iterator[Input]:
    for i in range(1, reaches):
        yield Input(f"D{i}", REMOVAL, 0, f"barged or removed, of those seen at site {i}", optional=True, site=i)


def series(values: Values, prefix: str, stop: int, first: int = 1) -> list[Num]:
    return [values[f"{prefix}{i}"] for i in range(first, stop)]


def legs(first: int, reaches: int) -> list[str]:
    return [*(f"[survive ]{{S{i}}}" for i in range(first, reaches)), FINAL_LEG]


def sites(reaches: int, notes: Sequence[str] = ("P",), place: str = "Site") -> list[Stop]:
    return [
        Stop(f"{place} {i}", "site", str(i), [f"{_NOTES[n]} {{{n}{i}}}" for n in notes if i < reaches], key=str(i))
        for i in range(1, reaches + 1)
    ]


def never_seen(animals: Num, group: str) -> Count:
    """When these are few, most studies see no death at all, and report an error that is far too small."""
    return Count("Never seen", group, animals, f"{group} fish that die or are never seen", tabled=False)


def site_counts(tally: Tally, group: str, first_site: int = 1, place: str = "site") -> Iterator[Count]:
    """Detections at each site, for one of several groups that are compared by first-reach survival."""
    for i, site in enumerate(tally[1:], first_site):
        yield Count(f"Seen at {place} {i}", group, site.seen)
    yield Count(f"Seen at {place} {first_site + len(tally) - 1}", group, still_due(tally[-1]))
    yield Count("Seen anywhere", group, tally[0].again.yes, f"{group} fish seen anywhere")
    yield Count(
        f"Seen at the first {place} and later",
        group,
        tally[1].again.yes,
        f"{group} fish seen at {place} {first_site} and again later",
    )
