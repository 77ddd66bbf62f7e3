"""How many animals to tag. The names in `__all__` are public; see docs/python.md."""

from typing import TYPE_CHECKING, Any

from ss_tui._version import __version__ as __version__

__all__ = [
    "InputError",
    "Study",
    "analyse",
    "compare",
    "example",
    "fit",
    "load",
    "save",
    "sensitivity",
    "simulate",
    "solve",
]

if TYPE_CHECKING:
    from ss_tui.api import analyse, compare, example, fit, load, save, sensitivity, simulate, solve
    from ss_tui.errors import InputError
    from ss_tui.study.study import Study


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that the command line pays only for what it runs."""
    if name not in __all__:
        raise AttributeError(f"module 'ss_tui' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("ss_tui.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
