"""The study's diagram, scrolled to the input under the cursor."""

from ss_tui.report.blocks import Picture
from ss_tui.report.diagram_layout import Layout, lay_out
from ss_tui.report.lettering import Span, width_of
from ss_tui.report.text.diagram import draw_text
from ss_tui.tui.widgets.canvas import Frame, cropped, scrolled

_CONTEXT = 6


def rows_needed(picture: Picture) -> int:
    return 1 + len(picture.diagram.lanes) + max(len(stop.notes) for stop in picture.diagram.stops)


class DiagramPane:
    def __init__(self) -> None:
        self._laid: tuple[object, Layout] | None = None
        self._left = self._top = 0
        self._followed: object = None

    def scroll(self, direction: int) -> None:
        self._left += 8 * direction

    def paint(self, frame: Frame, picture: Picture, highlight: str) -> None:
        width, height = frame.width - 3, frame.height - 1
        key = (picture, width, frame.lettering)
        if self._laid is None or self._laid[0] != key:
            self._laid = key, lay_out(picture, frame.lettering, width)
        layout = self._laid[1]
        label = next((label for label in layout.labels if highlight in label.inputs), None)
        if label and self._followed != (key, highlight):
            self._left = scrolled(
                self._left, label.x - _CONTEXT, label.x + len(label.text) + _CONTEXT, width, layout.width
            )
            self._top = scrolled(self._top, max(label.y - 1, 0), max(label.y - 1, 0), height, layout.height - 1)
        self._followed = key, highlight
        self._left = left = max(0, min(self._left, layout.width - width))
        self._top = top = max(0, min(self._top, layout.height - 1 - height))

        # Half a number would read as another.
        whole = [each for each in layout.labels if left <= each.x <= left + width + 1 - width_of(each.text)]
        titles, *rows = draw_text(layout._replace(labels=whole), highlight, left)
        frame.lines += [[]] * max((height - len(rows)) // 2, 0)
        for y, line in enumerate([titles, *rows[top : top + height]]):
            edge = "›" if y == 0 and left + width < layout.width else "▲" if y == 1 and top else ""
            edge = "▼" if y == height and top + height < len(rows) else edge
            frame.lines.append(
                [
                    Span("‹" if y == 0 and left else " ", "accent"),
                    *cropped(line, width + 1),
                    Span(edge, "accent"),
                ]
            )
