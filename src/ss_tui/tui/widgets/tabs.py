"""The row of open studies."""

from collections.abc import Callable
from functools import partial

from ss_tui.report.lettering import Span, width_of
from ss_tui.study.study import title_of
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.widgets.canvas import Action, Button, Frame

_LONGEST_TITLE = 30


def paint_tabs(
    frame: Frame,
    workspace: Workspace,
    select: Callable[[int], object],
    offer_actions: Callable[[int], object],
    close: Action,
    new: Action,
    key_for: Callable[[str], str] = str,
) -> None:
    """Only the tabs around the current one are measured, so hundreds cost no more than a few."""
    tabs, current = workspace.tabs, workspace.index

    def label(i: int) -> str:
        return f" {frame.lettering.clip(title_of(tabs[i].study), _LONGEST_TITLE)} "

    keys = [
        Button(f" {key_for('n')}", "heading", new),
        Button(" new ", "faint", new),
        Button(f" {key_for('w')}", "heading", close),
        Button(" close ", "faint", close),
    ]
    first = last = current
    room = frame.width - 5 - sum(len(key.text) for key in keys) - width_of(label(current))
    while True:
        neighbours = [i for i in (last + 1, first - 1) if 0 <= i < len(tabs) and width_of(label(i)) < room]
        if not neighbours:
            break
        chosen = min(neighbours, key=lambda i: abs(i - current))
        first, last, room = min(first, chosen), max(last, chosen), room - width_of(label(chosen)) - 1

    parts: list[Span | Button] = [Button("‹" if first else " ", "accent", partial(select, max(first - 1, 0)))]
    for i in range(first, last + 1):
        parts.append(
            Button(label(i), "cursor" if i == current else "faint", partial(select, i), partial(offer_actions, i))
        )
        if i == current:
            parts.append(Button("× ", "cursor", close))
        parts.append(Span("│", "rule"))
    if last + 1 < len(tabs):
        parts.append(Button("›", "accent", partial(select, last + 1)))
    frame.row(*parts, *keys)
