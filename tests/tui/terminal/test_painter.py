"""A shortened frame leaves an emulated terminal looking as the whole frame would."""

import pyte
from hypothesis import given
from hypothesis import strategies as st

from ss_tui.tui.terminal.painter import Painter

_PENS = ["", "1", "7", "1;4", "1;38;5;81;48;5;234", "38;5;252;48;5;234", "38;2;1;2;3;48;5;234", "36;49", "1;7;91;104"]
_TEXTS = st.text("  ab─·", min_size=1, max_size=6) | st.just("鮭")
_ROWS = st.tuples(st.integers(1, 3), st.integers(1, 3), st.lists(st.tuples(st.sampled_from(_PENS), _TEXTS), max_size=4))


def frame(rows):
    def stretch(pen, text):
        return f"\x1b[{pen}m{text}\x1b[0m" if pen else text

    return "\n".join(f"\x1b[{y};{x}H" + "".join(stretch(*each) for each in stretches) for y, x, stretches in rows)


def appearance(frames):
    screen = pyte.Screen(30, 5)
    pyte.Stream(screen).feed("".join(frames))
    cells = (screen.buffer[y][x] for y in range(5) for x in range(30))
    return [cell.bg if cell.data == " " and not (cell.reverse or cell.underscore) else cell for cell in cells]


@given(st.lists(st.lists(_ROWS, min_size=1, max_size=4), min_size=2, max_size=8))
def test_the_screen_looks_the_same(script):
    frames, painter = [frame(rows) for rows in script], Painter()
    assert appearance(map(painter.shortened, frames)) == appearance(frames)


def test_only_what_changed_is_sent():
    painter = Painter()
    painter.shortened(frame([(2, 1, [("36", "survival 0.92 in reach 1")])]))
    assert painter.shortened(frame([(2, 1, [("36", "survival 0.95 in reach 1")])])) == "\x1b[2;13H\x1b[36m5\x1b[0m"


def test_all_is_sent_again_from_the_top_left_or_after_anything_else():
    painter, top, lower = Painter(), frame([(1, 1, [("", "top")])]), frame([(2, 1, [("", "lower")])])
    sent = [painter.shortened(output) for output in (lower, lower, top, lower, top, lower, "\x1b[?1049h", lower)]
    assert sent == [lower, "", top, lower, top, lower, "\x1b[?1049h", lower]
