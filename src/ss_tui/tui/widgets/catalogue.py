"""The designs as menu items, for the welcome screen and the sidebar."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby

from ss_tui.model import designs
from ss_tui.model.design import QUESTIONS
from ss_tui.study.study import Study, example_study
from ss_tui.tui.widgets.menu import Item


def design_items(open_study: Callable[[Study], object]) -> Iterator[Item]:
    def start(name: str) -> None:
        open_study(example_study(name))

    by_question = sorted(designs.catalogue(), key=lambda design: QUESTIONS.index(design.family))
    for family, members in groupby(by_question, lambda design: design.family):
        yield Item(family)
        yield from (Item(design.title, partial(start, design.name), design.summary, design.name) for design in members)
