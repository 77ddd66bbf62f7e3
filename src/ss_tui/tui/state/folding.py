"""Which settings and inputs stay folded away: options at their defaults, until they are asked for or given."""

from collections.abc import Collection
from typing import Any

from ss_tui.model.design import Design
from ss_tui.model.fields import RELEASE, Input, Setting
from ss_tui.study.study import Study, usable_config

ALL_OPTIONS, CONDITIONS, SITE_NAMES = "all options", "field conditions", "site names"
"""The groups that can be unfolded. So can a single key, which stays in sight once it has been edited."""
_ROOM_FOR_TOPICS = 57


class Folds:
    def __init__(self, design: Design[Any], study: Study, unfolded: Collection[str]) -> None:
        self._design, self._study, self._unfolded = design, study, unfolded
        self._config = usable_config(design, study)
        fields = design.inputs_by_name(self._config).values()
        # A column of a table unfolds whole.
        open_columns = {_column(field) for field in fields if not self._is_idle(field)} - {None}
        self.settings = [
            setting for setting in design.settings if setting.applies(self._config) and self._is_default(setting)
        ]
        self.inputs = [field for field in fields if self._is_idle(field) and _column(field) not in open_columns]

    def topics(self) -> list[str]:
        """A few words for each kind of thing that is folded, as many as fit on a line."""
        named = (field for field in self.inputs if not (field.is_field_condition and field.replaces))
        fields = sorted(named, key=lambda field: not field.is_field_condition)
        topics = list(dict.fromkeys([*map(_topic, fields), *map(_setting_topic, self.settings)]))
        while len(topics) > 1 and len(", ".join(topics)) > _ROOM_FOR_TOPICS:
            topics.pop()
        return topics

    def _is_default(self, setting: Setting) -> bool:
        is_size = isinstance(setting.choices, range) and setting.name != self._design.replicate_setting
        if (is_size and not setting.extra) or self._is_asked_for(setting.name):
            return False
        return bool(self._config[setting.name] == setting.default)

    def _is_idle(self, field: Input) -> bool:
        is_for_all_releases = field.role.is_loss or (field.is_field_condition and not field.replaces)
        if self._is_asked_for(field.name) or (is_for_all_releases and CONDITIONS in self._unfolded):
            return False
        if field.extra:
            return bool(field.optional or field.replaces or field.derived) and field.name not in self._study.inputs
        is_open = field.is_field_condition or field.at_least
        return field.optional and not is_open and self._study.inputs.get(field.name, 0) == 0

    def _is_asked_for(self, key: str) -> bool:
        return ALL_OPTIONS in self._unfolded or key in self._unfolded


def _topic(field: Input) -> str:
    if field.is_field_condition:
        return "losses"
    if field.cell:
        return field.cell[0].lower()
    return "later releases" if field.role is RELEASE else field.role.heading.lower()


def _setting_topic(setting: Setting) -> str:
    return "equal releases" if setting.name == "link" else setting.label.lower()


def _column(field: Input) -> tuple[str, str] | None:
    return (field.cell[0], field.cell[2]) if field.cell else None
