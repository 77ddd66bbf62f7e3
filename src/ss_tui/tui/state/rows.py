"""The rows of the input sheet, from a design's declaration."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.fields import Input, Setting
from ss_tui.model.kinds import ERROR, whole_number
from ss_tui.numbers import Num
from ss_tui.report.lettering import capitalised
from ss_tui.report.pages.study import shown_inputs
from ss_tui.study.checking import Problem
from ss_tui.study.parsing import as_text, split_range
from ss_tui.study.sites import with_names
from ss_tui.study.study import Study, linked_input, site_names, untouched_examples, usable_config
from ss_tui.study.words import in_own_words
from ss_tui.tui.state.cells import (
    MAX,
    MIN,
    NAME,
    SWITCH_CHOICES,
    Cell,
    Row,
    fold_rows,
    has_product,
    shown_choice,
    shown_number,
)
from ss_tui.tui.state.folding import SITE_NAMES, Folds
from ss_tui.tui.state.strays import with_strays

_LINK = "link"
_LINKED = Cell(
    "config", _LINK, "as many", "equal to the release above", choices=((False, ""), (True, "as many")), is_passed=True
)
"""In place of a linked release's number. Changing it gives the release a number of its own."""


def study_rows(
    study: Study, problems: Sequence[Problem], derived: Mapping[str, Num], unfolded: Collection[str] = ()
) -> list[Row]:
    design = designs.lookup(study.design)
    if design is None:
        return []
    folds = Folds(design, study, {*unfolded, *(problem.key for problem in problems if problem.table != "costs")})
    builder = _RowBuilder(design, study, problems, derived)
    rows = [*builder.setting_rows(folds), *builder.input_rows(folds)]
    if folds.topics() or Folds(design, study, ()).topics():
        rows += fold_rows(folds.topics() or (["losses by release"] if folds.inputs else []))
    if SITE_NAMES in unfolded:
        rows += site_rows(design, study)
    return with_strays(rows, study, [p for p in problems if p.table not in ("target", "costs")])


def site_rows(design: Design[Any], study: Study) -> list[Row]:
    """None for a design with no sites to name."""
    stops, lanes = design.diagram(usable_config(design, study))
    titles = {stop.key: stop.title for stop in stops}
    titles |= {lane.key: capitalised(lane.label.partition(":")[0]) for lane in lanes}
    cells = (Cell("sites", key, study.sites.get(key, ""), "your name for it", NAME) for key in titles if key)
    rows = [Row(titles[cell.key], [cell]) for cell in cells]
    return [Row("Names"), *rows] if rows else []


def advice_for(design: Design[Any], cell: Cell) -> str:
    if cell.part == NAME:
        return "The name shows in the diagram, the results and the report. Keys such as S2 stay as they are."
    if cell.table == "inputs" and cell.key in design.every_input:
        field = design.every_input[cell.key]
        advice = [field.role.advice, f"It must be {field.kind.allowed}."]
        if field.replaces:
            advice.append(f"Left empty, it follows {field.replaces}.")
        if field.with_survival:
            advice.append("If you know the survival and the detection apart, type their product, as in .65*.3.")
        if field.role.guessed:
            advice.append("If you know its standard error, type both, as in 0.9+-0.03.")
        return " ".join([*advice, 'For a curve, give it a range: fill in "up to", or type low:high.'])
    if cell.kind:
        return f"It must be {cell.kind.allowed}."
    return "Enter or space changes it, or lists the choices." if cell.choices else ""


class _RowBuilder:
    def __init__(
        self, design: Design[Any], study: Study, problems: Sequence[Problem], derived: Mapping[str, Num]
    ) -> None:
        self._design, self._study = design, study
        self._config = config = usable_config(design, study)
        self._fields = design.inputs_by_name(config)
        linked = linked_input(design, config)
        # A linked input that has a fault is opened up, so that it can be mended.
        self._follower = None if any(problem.key == linked for problem in problems) else linked
        self._texts = shown_inputs(design, study, derived)
        self._examples = set(untouched_examples(study))
        inputs = [study.inputs.get(name, "") for name in self._fields if name != linked]
        self._has_range = any(split_range(typed)[1] for typed in [*study.config.values(), *inputs])

    def setting_rows(self, folds: Folds) -> list[Row]:
        shown = [s for s in self._design.settings if s.applies(self._config) and s not in folds.settings]
        shown = [setting for setting in shown if not (setting.name == _LINK and self._follower)]
        rows = [Row(in_own_words(self._words_for(s), self._study), self._setting_cells(s)) for s in shown]
        return [Row("Design"), *rows] if rows else []

    def input_rows(self, folds: Folds) -> Iterator[Row]:
        folded = {field.name for field in folds.inputs}
        shown = [field for name, field in self._fields.items() if name not in folded]
        for (heading, is_table), fields in groupby(shown, _block_of):
            if is_table:
                yield from self._table(heading, list(fields))
                continue
            yield Row(heading)
            for cell in map(self._cell, fields):
                cells = [_LINKED._replace(stands_for=cell.key)] if cell.key == self._follower else self._with_max(cell)
                yield Row(capitalised(cell.meaning), cells, symbol=cell.key)

    def _words_for(self, setting: Setting) -> str:
        return setting.label if setting.labels else f"{setting.label}: {setting.meaning}"

    def _setting_cells(self, setting: Setting) -> list[Cell]:
        typed = self._study.config.get(setting.name, setting.default)
        if isinstance(setting.choices, range):
            kind = whole_number(setting.choices[0], setting.choices[-1])
            if not setting.effort:
                return [Cell("config", setting.name, shown_number(typed, kind), setting.meaning, kind=kind)]
            text = ":".join(shown_number(end, kind) for end in split_range(typed) if end)
            return self._with_max(Cell("config", setting.name, text, setting.meaning, kind=kind))
        choices: Sequence[tuple[Any, str]] = SWITCH_CHOICES
        if not isinstance(setting.default, bool):
            choices = [(choice, setting.labels.get(str(choice), str(choice))) for choice in setting.choices]
        text = shown_choice(typed, choices)
        return [Cell("config", setting.name, text, setting.meaning, choices=choices, is_passed=True)]

    def _cell(self, field: Input) -> Cell:
        name, typed = field.name, self._study.inputs.get(field.name)
        text, meaning = self._texts[name], in_own_words(field.meaning, self._study)
        if typed is None and field.replaces:
            text = split_range(self._texts[field.replaces])[0]
        elif typed is not None and has_product(typed):
            text = as_text(typed)
        error = self._study.errors.get(name)
        is_rest = field.derived and self._is_in_typed_column(field)
        return Cell(
            "inputs",
            name,
            text,
            meaning,
            kind=field.kind,
            locked=field.derived and not is_rest,
            is_rest=is_rest,
            is_default=typed is None and bool(field.optional or field.replaces),
            is_example=name in self._examples,
            includes_survival=field.with_survival,
            error="" if error is None else shown_number(error, ERROR),
        )

    def _is_in_typed_column(self, field: Input) -> bool:
        typed = {other.cell[2] for other in self._fields.values() if other.cell and not other.derived}
        return field.cell is not None and field.cell[2] in typed

    def _with_max(self, cell: Cell) -> list[Cell]:
        """The cell as the start of a range, and the range's end if it has one or may be given one."""
        low, high = split_range(cell.text)
        cells = [cell._replace(part=MIN, text=low if high else cell.text)]
        if high or not (self._has_range or cell.locked or cell.is_rest):
            cells.append(cell._replace(part=MAX, text=high, is_example=False, implied_min=low, error=""))
        return cells

    def _table(self, heading: str, fields: Sequence[Input]) -> Iterator[Row]:
        cells = {field.cell[1:]: self._cell(field) for field in fields if field.cell}
        columns = list(dict.fromkeys(column for _, column in cells))
        yield Row(heading, columns=columns, tabular=True)
        gap = Cell("inputs", "", " ", "", locked=True)
        for label in dict.fromkeys(row for row, _ in cells):
            named = with_names(place := f"{heading} {label}", site_names(self._study))
            row = [cells.get((label, column), gap) for column in columns]
            yield Row(label if named == place else named, row, tabular=True)


def _block_of(field: Input) -> tuple[str, bool]:
    if field.cell:
        return field.cell[0], True
    return "Field" if field.is_field_condition else field.role.heading, False
