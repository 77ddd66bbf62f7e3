"""The only module that talks to plotext, which aborts the process on a NaN or a far-off point."""

import sys
import threading
from functools import cache
from importlib import import_module
from itertools import groupby
from types import ModuleType

import numpy as np

from ss_tui.numbers import Num

_figure_lock = threading.Lock()


def preload() -> None:
    why_no_curves()


@cache
def why_no_curves() -> str:
    """Empty if plotext loads. Installed from source without a C++ compiler, it lacks the part that draws."""
    # Two thirds of plotext's import goes on building its interactive manual.
    manual = ModuleType("plotext._doc.doc")
    vars(manual)["docs"] = None
    sys.modules.setdefault(manual.__name__, manual)
    try:
        import_module("plotext")
    except (ImportError, OSError):
        return (
            "No curve can be drawn here, since plotext or its compiled part will not load. Tables and exported graphs "
            "still work. To mend it: pip install --force-reinstall --only-binary plotext 'plotext==6.1.*'"
        )
    return ""


@np.errstate(all="ignore")
def raster(x: Num, y: Num, width: int, height: int, marker: str) -> list[str]:
    """A curve as rows of characters. The window is 0 to 1 on both axes, and a curve breaks where it leaves it."""
    import plotext

    inside = (abs(x - 0.5) <= 0.5 + 1e-9) & (abs(y - 0.5) <= 0.5 + 1e-9)
    stretches = [list(indices) for is_inside, indices in groupby(range(len(x)), lambda i: bool(inside[i])) if is_inside]
    if not stretches or width < 2 or height < 2:
        return []
    with _figure_lock:
        plotext.terminal.limit(False, False)
        figure = plotext.figure
        figure.clear()
        figure.plot_size(width, height)
        figure.axes(False)
        for axis in "xy":
            figure.ruler(axis).frequency(0)
            figure.ruler(axis).lim(0, 1)
            figure.ruler(axis).alignment(lim="center")
        for stretch in stretches:
            points = (np.clip(values[stretch], 0, 1).tolist() for values in (x, y))
            figure.draw(figure.signal(*points, marker=marker).lines())
        return str(figure.build().string(colorless=True)).splitlines()
