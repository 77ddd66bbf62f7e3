"""Placing a diagram on a grid of character cells, which the text and the drawn versions both follow."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ss_tui.model.diagram import Lane, Mark, Stop
from ss_tui.report.blocks import Picture
from ss_tui.report.lettering import Lettering, width_of
from ss_tui.study.sites import with_names

_NAME = re.compile(r"\{(\w+)\}")
_DISPENSABLE = re.compile(r"\[([^\]]*)\]")
_ROOMY_LEG = 28
_LONGEST_VALUE = 21


class _Wording(NamedTuple):
    is_full: bool
    """With the words that a label has in square brackets."""
    longest_name: int


_FULL, _BRIEF = _Wording(True, 20), _Wording(False, 16)
_SQUEEZED = (_Wording(False, 13), _Wording(False, 10))


class Label(NamedTuple):
    x: int
    y: int
    text: str
    inputs: tuple[str, ...] = ()
    anchor: float = 0.5
    """Which point of the text keeps its place when it is set in another font: 0.5 the middle, 1 the end."""


class Track(NamedTuple):
    x0: int
    x1: int
    y: int
    dead: bool


class Link(NamedTuple):
    """From row y - 1 down to row y: a lane that forks off at y, or one that merges into y."""

    x: int
    y: int
    dead: bool
    forks: bool


class Node(NamedTuple):
    x: int
    y: int
    mark: Mark
    """A release, where the mark is "none"."""
    tag: str = ""


class Layout(NamedTuple):
    width: int
    height: int
    tracks: list[Track]
    links: list[Link]
    nodes: list[Node]
    labels: list[Label]


def node_text(mark: Mark, tag: str) -> str:
    return {
        "none": "●",
        "point": "┼",
        "site": f"[{tag}]",
        "main site": f"[[{tag}]]",
        "dam": "║",
        "net": f"({tag or '#'})",
    }[mark]


def inputs_in(template: str) -> tuple[str, ...]:
    return tuple(_NAME.findall(template))


def lay_out(picture: Picture, lettering: Lettering, room: int) -> Layout:
    """The whole diagram in one strip, stretched towards `room` and wider than it if need be."""
    placer = _fitting(picture, lettering, room, _FULL, _BRIEF, *_SQUEEZED) or _Placer(picture, lettering, _BRIEF)
    return placer.place(0, len(picture.diagram.stops) - 1, room)


def lay_out_in_bands(picture: Picture, lettering: Lettering, room: int) -> list[Layout]:
    """The diagram broken, like music, into strips that fit."""
    placer = _fitting(picture, lettering, room, _FULL, _BRIEF) or _Placer(picture, lettering, _FULL)
    bands, first, end = [], 0, len(picture.diagram.stops) - 1
    while first < end:
        last = first + 1
        while last < end and placer.columns(first, last + 1)[1] <= room:
            last += 1
        bands.append(placer.place(first, last, room if (first, last) == (0, end) else 0))
        first = last
    return bands


def _fitting(picture: Picture, lettering: Lettering, room: int, *wordings: _Wording) -> "_Placer | None":
    """With the first of these wordings in which the diagram is one strip."""
    placers = (_Placer(picture, lettering, wording) for wording in wordings)
    return next((placer for placer in placers if placer.columns(0, len(placer.stops) - 1)[1] <= room), None)


class _Placer:
    def __init__(self, picture: Picture, lettering: Lettering, wording: _Wording) -> None:
        self.stops, self.lanes = picture.diagram
        self.values, self.lettering, self.wording = picture.values, lettering, wording
        self._filled: dict[str, str] = {}
        self.site_names = picture.site_names

    def title(self, stop: Stop) -> Label:
        """Centred on column 0. A user's name for a site is text, and never a template."""
        name = self.site_names.get(stop.key)
        if name is None:
            return self.label(stop.title, 0, 0)
        text = self.lettering.clip(name, self.wording.longest_name)
        return Label(-(width_of(text) // 2), 0, text)

    def lane_label(self, lane: Lane, x: int, y: int) -> Label:
        """Ending at column x."""
        text = self.text(lane.label)
        if name := self.site_names.get(lane.key):
            text = with_names(text, {lane.key: self.lettering.clip(name, self.wording.longest_name)})
        return Label(x - width_of(text), y, text, inputs_in(lane.label), anchor=1)

    def text(self, template: str) -> str:
        if template not in self._filled:
            words = _DISPENSABLE.sub(r"\1" if self.wording.is_full else "", template)
            filled = _NAME.sub(lambda name: self.lettering.clip(self.values.get(name[1], "?"), _LONGEST_VALUE), words)
            self._filled[template] = self.lettering.spell(filled)
        return self._filled[template]

    def label(self, template: str, x: int, y: int) -> Label:
        text = self.text(template)
        return Label(x - len(text) // 2, y, text, inputs_in(template))

    def caption_width(self, stop: Stop) -> int:
        return max(
            width_of(self.title(stop).text),
            len(node_text(stop.mark, stop.tag)),
            *(len(self.text(note)) for note in stop.notes),
        )

    def clearance(self, index: int) -> int:
        """Cells that a stop's mark takes on either side."""
        stop = self.stops[index]
        return 2 if stop.mark == "dam" else len(node_text(stop.mark, stop.tag)) // 2

    def columns(self, first: int, last: int, stretch: int = 0) -> tuple[dict[int, int], int]:
        x: dict[int, int] = {}
        for i in range(first, last + 1):
            starting = (lane for lane in self.lanes if max(lane.start, first) == i)
            lead = 2 + (3 if self.stops[i].mark == "dam" or (i == first > 0) else 0) + (i == first > 0)
            needs = [
                self.caption_width(self.stops[i]) // 2,
                *(width_of(self.lane_label(lane, 0, 0).text) + lead - 1 for lane in starting),
            ]
            if i > first:
                legs = [lane.legs[i - 1 - lane.start] for lane in self.lanes if 0 < i - lane.start <= len(lane.legs)]
                longest = max((len(self.text(leg)) for leg in legs), default=0)
                captions = (self.caption_width(self.stops[i - 1]) + self.caption_width(self.stops[i]) + 1) // 2 + 2
                gap = max(longest + 5 + self.clearance(i - 1) + self.clearance(i), captions)
                needs.append(x[i - 1] + max(gap, min(gap + stretch, _ROOMY_LEG)))
            x[i] = max(needs)
        run_on = 5 if last < len(self.stops) - 1 else 0
        return x, x[last] + max((self.caption_width(self.stops[last]) + 1) // 2, run_on)

    def place(self, first: int, last: int, room: int) -> Layout:
        spare = max(room - self.columns(first, last)[1], 0)
        x, width = self.columns(first, last, spare // (last - first))
        lanes = [lane for lane in self.lanes if lane.start < last and lane.start + len(lane.legs) > first]
        notes = max(len(self.stops[i].notes) for i in x)
        layout = Layout(width, 1 + len(lanes) + notes, [], [], [], [])
        for i, column in x.items():
            title = self.title(self.stops[i])
            layout.labels.append(title._replace(x=column + title.x))
            layout.labels.extend(
                self.label(note, column, y) for y, note in enumerate(self.stops[i].notes, 1 + len(lanes))
            )
        for y, lane in enumerate(lanes, 1):
            self._place_lane(layout, lane, y, x)
        return layout

    def _place_lane(self, layout: Layout, lane: Lane, y: int, x: dict[int, int]) -> None:
        end = lane.start + len(lane.legs)
        first, last = max(lane.start, min(x)), min(end, max(x))
        at_dam = self.stops[first].mark == "dam"
        if first > lane.start:
            left = x[first] - 4
        elif lane.forks:
            left = x[first] + 2 if at_dam else x[first]
            layout.links.append(Link(left, y, lane.dead, forks=True))
        else:
            left = x[first] - 3 if at_dam else x[first]
            layout.nodes.append(Node(left, y, "none"))
        layout.tracks.append(Track(left, x[last] + 4 if last < end else x[last], y, lane.dead))
        layout.labels.append(self.lane_label(lane, left - 1, y))
        if lane.merges:
            layout.links.append(Link(x[last], y + 1, lane.dead, forks=False))
        for i in range(first, last + 1):
            stop = self.stops[i]
            passes = (i > lane.start or at_dam) and i not in lane.uncounted and not (lane.merges and i == end)
            if passes and stop.mark != "none":
                layout.nodes.append(Node(x[i], y, stop.mark, stop.tag))
        layout.labels.extend(self._leg_labels(lane, y, x, first, last))

    def _leg_labels(self, lane: Lane, y: int, x: dict[int, int], first: int, last: int) -> Iterator[Label]:
        for i in range(first, last):
            if leg := lane.legs[i - lane.start]:
                middle = (x[i] + self.clearance(i) + x[i + 1] - self.clearance(i + 1) + 1) // 2
                yield self.label(f" {leg} ", middle, y)
