"""A grid that behaves like a spreadsheet: its cursor, its open cell, and the edits that keys make."""

from collections.abc import Sequence
from typing import Protocol

from ss_tui.errors import InputError
from ss_tui.study.checking import Problem, with_examples_eased
from ss_tui.study.study import Study
from ss_tui.tui.state.cells import FOLD, MIN, NAME, Cell, Place, nudged, written
from ss_tui.tui.state.commands import movement
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.state.filling import Filling, filled_down, pasted, pasted_table
from ss_tui.tui.state.folding import SITE_NAMES
from ss_tui.tui.state.grid import Grid
from ss_tui.tui.state.shares import require_rest
from ss_tui.tui.state.suggestions import Suggestion, first_suggestion
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.widgets.canvas import Frame
from ss_tui.tui.widgets.sheet_painter import SheetPainter

_STARTS_A_NUMBER = tuple("0123456789.,")
_LEAVES_A_CELL = ("up", "down", "pageup", "pagedown", "tab", "shift+tab")
_CYCLED_CHOICES = 2


class Owner(Protocol):
    """What a sheet needs of its screen."""

    workspace: Workspace
    in_burst: bool

    def grid(self) -> Grid: ...

    def problems(self) -> Sequence[Problem]: ...

    def choose(self, cell: Cell) -> None:
        """Offer a long list of choices."""

    def toggle_options(self) -> None: ...

    def finish(self, study: Study) -> Study:
        """The last word on each edit."""

    def change(self, study: Study, label: str) -> None: ...

    def warn(self, text: str) -> None: ...


class Sheet:
    def __init__(self, name: str, owner: Owner) -> None:
        self._name, self._owner, self._workspace, self._grid = name, owner, owner.workspace, owner.grid
        self._painter = SheetPainter(self._click)
        self.editor: Editor | None = None
        self.hides_editor = False
        self._just_entered: Place | None = None
        """The cell that Enter last accepted, until the cursor is moved by other means."""

    @property
    def cell(self) -> Cell | None:
        return self._grid().find(self._workspace.bookmarks.cursors.get(self._name))

    def draft(self) -> Study | None:
        """The study as it would be if the text being typed were entered."""
        cell = self.cell
        if not (self.editor and cell and self.editor.text) or self.editor.selected or cell.is_rest:
            return None
        return self._with(self._workspace.study, cell, self.editor.text)

    def paint(self, frame: Frame) -> None:
        faults = {(str(p.table or "config"), p.key): p.message for p in self._owner.problems()}
        editor = None if self.hides_editor else self.editor
        self._painter.paint(frame, self._grid(), self.cell, editor, faults)

    def press(self, key: str) -> bool:
        """Returns False for a key that is the screen's to act on."""
        cell = self.cell
        if cell is None:
            return False
        if self.editor:
            return self._press_while_editing(self.editor, cell, key)
        if (distance := movement(key, self._painter.height - 1, 10**6)) is not None:
            self.move(distance)
        elif key == "right" and cell.part == MIN and len(self._grid().row_of(cell).cells) == 1:
            raise InputError("Only one input can have a range. Empty the other one's upper end first.")
        elif key in ("left", "right", "tab", "shift+tab"):
            self.go(self._grid().across(cell, 1 if key in ("right", "tab") else -1, wrap="tab" in key))
        elif key in ("delete", "backspace") and cell.part != FOLD:
            self.enter(cell, None)
        elif key in _STARTS_A_NUMBER and cell.is_typed:
            self.editor = Editor(key)
        elif key in _STARTS_A_NUMBER and cell.stands_for:
            self.enter(cell, False)
            self.go(cell._replace(table="inputs", key=cell.stands_for))
            self.editor = Editor(key)
        elif key in _STARTS_A_NUMBER and cell.choices:
            raise InputError("This row is a choice, and takes no number. Enter changes it.")
        elif key == "space" and (cell.choices or cell.part == FOLD):
            self.open()
        else:
            return False
        return True

    def go(self, cell: Cell) -> None:
        self._workspace.bookmarks.cursors[self._name] = cell.place
        self._just_entered = None

    def move(self, distance: int) -> None:
        self.commit()
        if cell := self.cell:
            self.go(self._grid().down(cell, distance))

    def open(self) -> None:
        cell = self.cell
        if cell is None:
            return
        if cell.is_rest:
            self._advance(cell)
        elif cell.is_typed:
            self.editor = Editor(cell.editable_text + (f"±{cell.error}" if cell.error else ""), selected=True)
        elif cell.part == FOLD:
            self._owner.toggle_options()
        elif len(cell.choices) > _CYCLED_CHOICES or cell.key in ("parameter", "test"):
            self._owner.choose(cell)
        elif cell.choices:
            self.nudge(1)
        else:
            raise InputError(f"{cell.meaning} Del removes it.")

    def enter(self, cell: Cell, value: object) -> None:
        self.go(cell)
        if cell.is_rest:
            require_rest(self._workspace.checked.plan, cell, value)
            return
        self._workspace.bookmarks.unfolded |= {cell.key}
        self._owner.change(self._with(self._workspace.study, cell, value), f"the change to {cell.name}")

    def commit(self) -> None:
        editor, self.editor = self.editor, None
        if editor and not editor.selected and (cell := self.cell):
            self.enter(cell, editor.text)

    def nudge(self, direction: int) -> None:
        if (cell := self.cell) and (value := nudged(cell, direction)) is not None:
            self.enter(cell, value)

    def paste(self, text: str) -> Filling | None:
        """One value goes into the open cell. Several lines fill the column, and tabs fill across."""
        cell, table = self.cell, pasted_table(text)
        if cell is None or not text.strip():
            return None
        if len(table) == len(table[0]) == 1 and cell.is_typed:
            self.editor = self.editor or Editor()
            self.editor.insert(table[0][0])
            return None
        self.editor = None
        return self._fill(pasted(self._grid(), cell, table), "the paste")

    def fill_down(self) -> Filling | None:
        if self.cell is None:
            return None
        filling = self._fill(filled_down(self._grid(), self.cell), "the fill down")
        self._advance(filling.entries[-1][0])
        return filling

    def suggestion(self) -> Suggestion | None:
        """The one for the cell under the cursor, or else the first."""
        key = self.cell.key if self.cell else ""
        problems = sorted(self._owner.problems(), key=lambda problem: problem.key != key)
        return first_suggestion(self._workspace.study, problems, self._grid().cells, self._workspace.history())

    def accept(self) -> None:
        """Take the suggestion if there is one, and otherwise keep the example value under the cursor."""
        if suggestion := self.suggestion():
            self._owner.change(self._owner.finish(suggestion.study), f"the change to {suggestion.key}")
        elif (cell := self.cell) and cell.is_example:
            self.enter(cell, cell.editable_text)
            self._advance(cell)
        else:
            raise InputError("There is no suggestion or example value here to accept.")

    def _with(self, study: Study, cell: Cell, value: object) -> Study:
        changed = written(study, cell, value, self._workspace.history())
        return self._owner.finish(with_examples_eased(changed) if cell.table in ("config", "inputs") else changed)

    def _fill(self, filling: Filling, label: str) -> Filling:
        with self._workspace.as_one_step(label):
            for cell, value in filling.entries:
                self._owner.change(self._with(self._workspace.study, cell, value), label)
        return filling

    def _press_while_editing(self, editor: Editor, cell: Cell, key: str) -> bool:
        is_at_end = editor.caret == len(editor.text) and not editor.selected
        if key == "escape":
            self.editor = None
        elif key == "enter":
            self._enter_and_advance(editor, cell)
        elif key in _LEAVES_A_CELL or (key == "right" and is_at_end and cell.part != NAME):
            self.commit()
            self.press(key)
        else:
            return editor.press(key)
        return True

    def _enter_and_advance(self, editor: Editor, cell: Cell) -> None:
        """Someone who types down a list without looking may have one number more than there are cells."""
        is_replaced = not editor.selected and editor.text != cell.editable_text
        if is_replaced and cell.table == "inputs" and cell.place == self._just_entered:
            both = f" For both, type {cell.editable_text}*{editor.text}." if cell.includes_survival else ""
            self._owner.warn(f"That replaced {cell.text} in {cell.key}, the last input.{both}")
        if editor.selected and cell.is_example:
            self.enter(cell, editor.text)
        self.commit()
        if self._owner.in_burst or not self._is_refused(cell):
            self._advance(cell)
            self._just_entered = cell.place

    def _is_refused(self, cell: Cell) -> bool:
        """A clash with a later input is no refusal: typing on down a column of shares may well mend it."""
        problems, later = self._owner.problems(), {other.place[:2] for other in self._grid().later_than(cell)}
        shared = {problem.message for problem in problems if (problem.table, problem.key) in later}
        return any((p.table, p.key) == cell.place[:2] and p.message not in shared for p in problems)

    def _advance(self, cell: Cell) -> None:
        """Names are typed one after another, and after the last the cursor goes back to the inputs."""
        following = self._grid().after(cell)
        if cell.part == NAME and following is None:
            self._workspace.bookmarks.unfolded -= {SITE_NAMES}
            following = self._grid().find(None)
        elif following and following.part == NAME and cell.part != NAME:
            following = None
        if following:
            self.go(following)
            if cell.part == following.part == NAME:
                self.open()

    def _click(self, cell: Cell) -> None:
        again = cell == self.cell and not self.editor
        self.commit()
        if not cell.locked:
            self.go(cell)
            if again or cell.choices or cell.part == FOLD:
                self.open()
