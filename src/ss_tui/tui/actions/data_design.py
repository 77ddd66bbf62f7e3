"""Choosing a design to analyse last season's data as, and which group was which of its releases."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from ss_tui.errors import InputError
from ss_tui.histories.fitting import fitting_designs
from ss_tui.model.fields import COVARIATE, RELEASE, Config, Input, Role, Setting
from ss_tui.model.parts import FitsHistories
from ss_tui.model.stats.histories import Histories
from ss_tui.study.parsing import parse_number
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.dialogs.prompt import Prompt
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item


class Analysis(NamedTuple):
    design: str = ""
    order: tuple[str, ...] = ()
    given: Mapping[str, Any] = {}


def choose_analysis(
    planner: Shell, groups: Sequence[Histories], accept: Callable[[Analysis], None], fewest_groups: int = 1
) -> None:
    items = [
        Item(design.title, _Questions(planner, design, groups, accept).start, design.summary)
        for design in fitting_designs()
        if max(_configs(design, groups), default=0) >= fewest_groups
    ]
    items.append(Item("No design", partial(accept, Analysis()), "Only each group's own estimates"))
    planner.show(Picker(planner, "Designs that these data can be from", items))


def _configs(design: FitsHistories[Any], groups: Sequence[Histories]) -> dict[int, Config]:
    """For each number of these groups that the design can take, the settings that they fix."""
    configs = {}
    for count in range(1, len(groups) + 1):
        with suppress(InputError):
            configs[count] = design.config_for(groups[:count], _defaults(design))
    return configs


def _defaults(design: FitsHistories[Any]) -> Config:
    return {setting.name: setting.default for setting in design.settings}


class _Questions:
    """One at a time: how many groups, which is each release, the design's choices, and any doses or class values."""

    def __init__(
        self,
        planner: Shell,
        design: FitsHistories[Any],
        groups: Sequence[Histories],
        accept: Callable[[Analysis], None],
    ) -> None:
        self._planner, self._design, self._groups, self._accept = planner, design, groups, accept
        self._count = 0
        self._fixed: Config = {}
        self._order: list[str] = []
        self._given: dict[str, Any] = {}

    def start(self) -> None:
        configs = _configs(self._design, self._groups)

        def take(count: int) -> None:
            self._count, self._fixed = count, configs[count]
            self._ask_next()

        if len(configs) == 1:
            take(*configs)
        else:
            items = [Item(f"{count} groups", partial(take, count)) for count in reversed(configs)]
            self._planner.show(Picker(self._planner, "How many of the groups take part?", items))

    def _ask_next(self) -> None:
        if len(self._groups) > 1 and len(self._order) < self._count:
            self._ask_for_group(self._inputs(RELEASE)[len(self._order)])
        elif choices := [setting for setting in self._design.settings if self._is_open(setting)]:
            self._ask_for_setting(choices[0])
        elif levels := [field for field in self._inputs(COVARIATE) if field.name not in self._given]:
            self._ask_for_level(levels[0])
        else:
            self._accept(Analysis(self._design.name, tuple(self._order), self._given))

    def _inputs(self, role: Role) -> list[Input]:
        settings = {name: self._given.get(name, default) for name, default in _defaults(self._design).items()}
        return [field for field in self._design.inputs({**settings, **self._fixed}) if field.role is role]

    def _is_open(self, setting: Setting) -> bool:
        is_settled = setting.name in self._fixed or setting.name in self._given
        return isinstance(setting.default, str) and not setting.extra and not is_settled

    def _ask_for_group(self, release: Input) -> None:
        def take(name: str) -> None:
            self._order.append(name)
            self._ask_next()

        left = [group for group in self._groups if group.name not in self._order]
        if len(left) == 1:
            take(left[0].name)
            return
        items = [Item(group.name, partial(take, group.name), f"{group.animals:,} animals") for group in left]
        self._planner.show(Picker(self._planner, f"Which group is this: {release.meaning} ({release.label})?", items))

    def _ask_for_setting(self, setting: Setting) -> None:
        items = [
            Item(str(choice), partial(self._give, setting.name, choice), setting.labels.get(str(choice), ""))
            for choice in setting.choices
        ]
        self._planner.show(Picker(self._planner, f"{setting.label}: {setting.meaning}", items))

    def _ask_for_level(self, field: Input) -> None:
        def take(text: str) -> None:
            try:
                level = parse_number(text, field.kind)
            except InputError as error:
                raise InputError(f"{field.label} {error}", error.suggestion) from None
            self._give(field.name, level)

        advice = f"The groups are {', '.join(self._order)}. {field.role.advice}"
        self._planner.show(
            Prompt(self._planner, f"{field.meaning[:1].upper()}{field.meaning[1:]} ({field.label})", "", take, advice)
        )

    def _give(self, name: str, value: object) -> None:
        self._given[name] = value
        self._ask_next()
