"""A design's diagram as it stands for one study: its values, the conditions it allows for, and no unused option."""

from collections.abc import Collection, Mapping
from typing import Any

from ss_tui.errors import InputError
from ss_tui.model.design import Design
from ss_tui.model.diagram import Diagram
from ss_tui.model.fields import Input
from ss_tui.model.kinds import Kind
from ss_tui.numbers import amount
from ss_tui.report.blocks import Picture
from ss_tui.report.diagram_layout import inputs_in
from ss_tui.report.words.phrases import share
from ss_tui.study.parsing import parse_number
from ss_tui.study.study import Study, site_names, usable_config

_CONDITIONS = {"lost": "{lost} lost unseen", "Rtest": "{Rtest} held back", "chat": "c-hat {chat}"}
_USABLE = "usable"
_LONGEST_IN_FULL = 6


def study_picture(design: Design[Any], study: Study, texts: Mapping[str, str]) -> Picture:
    """`texts` has each input as the grid shows it."""
    config = usable_config(design, study)
    fields = design.inputs_by_name(config)
    given = [name for name, field in fields.items() if study.inputs.get(name, field.default) != field.default]
    unused = [name for name, field in fields.items() if field.optional and not field.derived and name not in given]
    diagram = _with_conditions(_without(design.diagram(config), unused), given)
    values = {name: _shown(text, fields[name]) for name, text in texts.items()}
    return Picture(diagram, values, site_names(study))


def _without(diagram: Diagram, unused: Collection[str]) -> Diagram:
    def is_used(label: str) -> bool:
        inputs = inputs_in(label)
        return not inputs or any(name not in unused for name in inputs)

    stops = [stop._replace(notes=list(filter(is_used, stop.notes))) for stop in diagram.stops]
    lanes = [lane._replace(legs=[leg if is_used(leg) else "" for leg in lane.legs]) for lane in diagram.lanes]
    return diagram._replace(stops=stops, lanes=lanes)


def _with_conditions(diagram: Diagram, given: Collection[str]) -> Diagram:
    """Each acts at release: the first, unless it is one release's own."""
    stops = list(diagram.stops)
    for name in given:
        condition, _, release = name.partition("_")
        note = f"{{{name}}} take part" if condition == _USABLE else _CONDITIONS.get(name)
        if note:
            where = _stop_of(diagram, release)
            stops[where] = stops[where]._replace(notes=[*stops[where].notes, note])
    return diagram._replace(stops=stops)


def _stop_of(diagram: Diagram, release: str) -> int:
    starts = [lane.start for lane in diagram.lanes if release in inputs_in(lane.label)]
    additions = [i for i, stop in enumerate(diagram.stops) if release in inputs_in(" ".join(stop.notes))]
    return next(iter(starts + additions), 0)


def _shown(text: str, field: Input) -> str:
    if not (field.is_field_condition and field.kind.percent):
        return _rounded(text, field.kind)
    try:
        return share(parse_number(text, field.kind))
    except InputError:
        return text


def _rounded(text: str, kind: Kind) -> str:
    """A picture has no use for the seven digits of an estimate."""
    if len(text) <= _LONGEST_IN_FULL or kind.whole:
        return text
    try:
        rounded = amount(parse_number(text, kind))
    except InputError:
        return text
    return rounded.rstrip("0").rstrip(".") if "." in rounded and "e" not in rounded else rounded
