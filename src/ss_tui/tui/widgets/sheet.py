"""A grid that behaves like a spreadsheet."""

from collections.abc import Callable, Sequence
from functools import partial

from ss_tui.errors import InputError
from ss_tui.report.lettering import Span, width_of
from ss_tui.study.study import Study
from ss_tui.tui.state.cells import MAX, MIN, STRAY, Cell, Row, nudged, written
from ss_tui.tui.state.commands import movement
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.widgets.canvas import Button, Frame, scrolled

_STARTS_A_NUMBER = "0123456789.,"
_CYCLED_CHOICES = 3
_LABEL_WIDTH = 13


class Sheet:
    def __init__(
        self,
        name: str,
        workspace: Workspace,
        rows: Callable[[], list[Row]],
        choose: Callable[[Cell], None],
        finish: Callable[[Study], Study] = lambda study: study,
    ) -> None:
        """`choose` offers a long list of choices, and `finish` has the last word on each edit."""
        self._name, self._workspace, self._rows = name, workspace, rows
        self._choose, self._finish = choose, finish
        self.editor: Editor | None = None
        self._top, self._height = 0, 10

    @property
    def cell(self) -> Cell | None:
        order = self._order()
        cells = [cell for row in self._rows() for cell in row.cells if not cell.locked]
        wanted = self._workspace.bookmarks.cursors.get(self._name)
        candidates = (
            *(cell for cell in cells if cell.place == wanted),
            *(cell for cell in order if wanted and cell.place[:2] == wanted[:2]),
            *(cell for cell in order if cell.table != "config" or cell.part == STRAY),
        )
        return next(iter(candidates), None)

    def draft(self) -> Study | None:
        """The study as it would be if the text being typed were entered."""
        cell = self.cell
        if not (self.editor and cell and self.editor.text) or self.editor.selected:
            return None
        return self._finish(written(self._workspace.study, cell, self.editor.text, self._workspace.history()))

    def press(self, key: str) -> bool:
        cell = self.cell
        if cell is None:
            return False
        if self.editor:
            return self._press_while_editing(self.editor, key)
        if (distance := movement(key, self._height - 1, 10**6)) is not None:
            self.move(distance)
        elif (
            key == "right"
            and cell.part == MIN
            and not any(other.part == MAX and other.key == cell.key for row in self._rows() for other in row.cells)
        ):
            raise InputError("Only one input can have a Max. Set the other one's to 0 first.")
        elif key in ("left", "right", "tab", "shift+tab"):
            self._move_across(1 if key in ("right", "tab") else -1, wrap="tab" in key)
        elif key in ("delete", "backspace"):
            self.enter(cell, None)
        elif len(key) == 1 and key in _STARTS_A_NUMBER and cell.kind:
            self.editor = Editor(key)
        elif key == "space" and cell.choices:
            self.open()
        else:
            return False
        return True

    def open(self) -> None:
        cell = self.cell
        if cell and cell.kind:
            self.editor = Editor(
                cell.text.replace(",", "") if self._is_sound(cell) else cell.text.strip("?"), selected=True
            )
        elif cell and len(cell.choices) > _CYCLED_CHOICES:
            self._choose(cell)
        elif cell and cell.choices:
            self.nudge(1)
        elif cell:
            raise InputError(f"{cell.meaning} Del removes it.")

    def nudge(self, direction: int) -> None:
        if (
            (cell := self.cell)
            and (cell.choices or self._is_sound(cell))
            and (value := nudged(cell, direction)) is not None
        ):
            self.enter(cell, value)

    def paste(self, text: str) -> None:
        """Several lines fill a column downwards, and tabs fill across."""
        lines = [line for line in text.splitlines() if line.strip()]
        if self.editor or (len(lines) == 1 and "\t" not in lines[0]):
            if self.cell and self.cell.kind:
                self.editor = self.editor or Editor()
                self.editor.insert(text.strip())
            return
        with self._workspace.as_one_step("the paste"):
            self._fill(lines)

    def _fill(self, lines: Sequence[str]) -> None:
        for line in lines:
            first = self.cell
            for value in line.split("\t"):
                cell = self.cell
                if cell and cell.kind and value.strip():
                    self.enter(cell, value)
                self._move_across(1, wrap=False)
                if self.cell is None or cell is None or self.cell.place == cell.place:
                    break
            if first is None or not self._advance(first):
                break

    def enter(self, cell: Cell, value: object) -> None:
        self._go(cell)
        self._workspace.change(
            self._finish(written(self._workspace.study, cell, value, self._workspace.history())),
            f"the change to {cell.key}",
        )

    def commit(self) -> None:
        editor, self.editor = self.editor, None
        if editor and not editor.selected and (cell := self.cell):
            self.enter(cell, editor.text)

    def move(self, distance: int) -> None:
        self.commit()
        rows, cell = self._open_rows(), self.cell
        if cell:
            y = next(y for y, row in enumerate(rows) if cell in row.cells)
            row = rows[max(0, min(y + distance, len(rows) - 1))]
            cells = [other for other in row.cells if not other.locked]
            self._go(cells[min(rows[y].cells.index(cell), len(cells) - 1) if row.tabular == rows[y].tabular else 0])

    def paint(self, frame: Frame, focused: bool = True) -> None:
        rows, cell = self._rows(), self.cell
        self._height = height = frame.height
        y = next((y for y, row in enumerate(rows) if cell in row.cells), 0)
        heading = max((i for i in range(y + 1) if rows and not rows[i].cells), default=0)
        # Show a table whole where it fits, and otherwise keep a row spare for its column names.
        end = next((i for i in range(y, len(rows)) if not rows[i].cells), len(rows)) - 1
        whole = bool(rows) and rows[y].tabular and end - heading < height
        first, last = (heading, end) if whole else (max(y - 1, 0), y)
        if not self._top <= first <= last < self._top + height:
            # Turn a page rather than creep, since every scroll resends the whole grid.
            self._top = first if last >= self._top + height else last - height + 2
        self._top = top = scrolled(self._top, first, last, height, len(rows))
        visible = rows[top : top + height]
        if visible and visible[0].cells and visible[0].tabular and top != y:
            visible[0] = next(row for row in reversed(rows[:top]) if not row.cells)
        problems: dict[tuple[str, str], str] = {
            (p.table or "config", p.key): p.message for p in self._workspace.checked.problems
        }
        longest = max((len(c.text) for row in rows if not row.tabular for c in row.cells), default=0)
        marks = {0: "▲"} if top else {}
        if top + height < len(rows):
            marks[height - 1] = "▼" if visible[-1].tabular else "▼ more"
        for i, row in enumerate(visible):
            columns = max(len(row.cells), len(row.columns), 1)
            width = (
                min((frame.width - _LABEL_WIDTH - 3) // columns - 1, 13)
                if row.tabular
                else min(max(longest + 1, 8), 15)
            )
            if row.cells:
                self._paint_row(frame, row, cell if focused else None, width, problems, len(marks.get(i, "")))
            else:
                label = frame.lettering.fit(row.label, _LABEL_WIDTH + 2) if row.columns else row.label
                heads = (Span(frame.lettering.fit(head, width, right=True) + " ", "faint") for head in row.columns)
                frame.row(Span(f" {label}", "heading"), *heads)
        for i, mark in marks.items():
            frame.mark_more(i, mark)

    def _paint_row(
        self,
        frame: Frame,
        row: Row,
        cursor: Cell | None,
        width: int,
        problems: dict[tuple[str, str], str],
        margin: int,
    ) -> None:
        lettering = frame.lettering
        here = cursor in row.cells
        faults = [problems[cell.table, cell.key] for cell in row.cells if (cell.table, cell.key) in problems]
        parts: list[Span | Button] = [
            Span(" > " if here else "   ", "heading"),
            Button(
                lettering.fit(row.label, _LABEL_WIDTH),
                "strong" if here else "",
                partial(self._click, row.cells[0]),
            ),
        ]
        for cell in row.cells:
            is_bad = (cell.table, cell.key) in problems
            if cell == cursor and self.editor:
                parts += self.editor.spans(lettering, width)
            else:
                is_quiet = cell.locked or cell.is_default or not cell.text
                tone = "cursor" if cell == cursor else "error" if is_bad else "faint" if is_quiet else ""
                parts.append(
                    Button(lettering.fit(cell.text or "·", width, right=True), tone, partial(self._click, cell))
                )
            parts.append(Span("!" if is_bad and (cell.text or cell.part != MAX) else " ", "error"))
        if not row.tabular and self._name == "inputs":
            parts.append(Span(" " * (width + 1) * (2 - len(row.cells))))
        room = frame.width - sum(width_of(part.text) for part in parts) - 2 - margin
        if (faults or not row.tabular) and room > 15:
            remark = faults[0].removeprefix(f"{row.cells[0].key} ") if faults else row.cells[0].meaning
            if len(remark) > room and "Did you mean" in remark:
                remark = remark[remark.index("Did you mean") :]
            parts.append(Span(" " + lettering.clip(remark, room), "error" if faults else "faint"))
        frame.row(*parts)

    def _press_while_editing(self, editor: Editor, key: str) -> bool:
        cell = self.cell
        if key == "escape":
            self.editor = None
        elif key == "enter" and cell:
            self.commit()
            if cell.table != "target":
                self._advance(cell)
        elif (key == "right" and editor.caret == len(editor.text) and not editor.selected) or not editor.press(key):
            self.commit()
            return self.press(key)
        return True

    def _advance(self, cell: Cell) -> bool:
        """Down, and from the foot of a table's column to the head of the next."""
        order = self._order()
        position = next((i for i, other in enumerate(order) if other.place[:2] == cell.place[:2]), len(order))
        self._go(order[position + 1] if position + 1 < len(order) else cell)
        return position + 1 < len(order)

    def _move_across(self, direction: int, wrap: bool) -> None:
        cell = self.cell
        cells = [other for row in self._rows() if wrap or cell in row.cells for other in row.cells if not other.locked]
        if cell and 0 <= (position := cells.index(cell) + direction) < len(cells):
            self._go(cells[position])

    def _click(self, cell: Cell) -> None:
        again = cell == self.cell and not self.editor
        self.commit()
        if not cell.locked:
            self._go(cell)
            if again or cell.choices:
                self.open()

    def _go(self, cell: Cell) -> None:
        self._workspace.bookmarks.cursors[self._name] = cell.place

    def _is_sound(self, cell: Cell) -> bool:
        return (
            not any((p.table, p.key) == cell.place[:2] and "," in cell.text for p in self._workspace.checked.problems)
            and cell.text != "?"
        )

    def _open_rows(self) -> list[Row]:
        return [row for row in self._rows() if any(not cell.locked for cell in row.cells)]

    def _order(self) -> list[Cell]:
        order: list[Cell] = []
        table: list[Sequence[Cell]] = []
        for row in [*self._rows(), Row("")]:
            if row.tabular and row.cells:
                table.append(row.cells)
            else:
                order += [*(cell for column in zip(*table, strict=True) for cell in column), *row.cells[:1]]
                table = []
        return [cell for cell in order if not cell.locked]
