"""The designs by name. Importing this loads the model, so the welcome screen waits until they are asked for."""

from collections.abc import Callable
from typing import Any

from ss_tui.model import designs
from ss_tui.model.design import QUESTIONS, Design
from ss_tui.study.study import Study, example_study
from ss_tui.tui.widgets.menu import Item

_COMMONEST = ("Single release", "Two groups", "Closed population")


def design_items(open_study: Callable[[Study], object]) -> list[Item]:
    """Under their families, as headings."""
    items = []
    for question in QUESTIONS:
        family = [design for design in designs.catalogue() if design.family == question]
        family.sort(key=lambda design: design.title not in _COMMONEST)
        items += [Item(question), *(design_item(design, open_study) for design in family)]
    return items


def design_item(design: Design[Any], open_study: Callable[[Study], object]) -> Item:
    return Item(design.title, lambda: open_study(example_study(design.name)), design.summary, design.name)
