"""The catalogue. A design's module is named after it, lies in its family's folder, and is imported when first used."""

from functools import cache
from importlib import import_module
from typing import Any

from ss_tui.errors import InputError, folded, nearest, quoted, suggestion
from ss_tui.model.design import Design

_FOLDERS = {
    "single-site": "rivers",
    "single-release": "rivers",
    "paired-release": "dams",
    "virtual-paired-release": "dams",
    "ricker": "dams",
    "virdct-full": "dams",
    "virdct-reduced": "dams",
    "tributary-cohort": "rivers",
    "dead-fish": "dams",
    "dose-response": "experiments",
    "two-factor": "experiments",
    "age-specific": "experiments",
    "jolly-seber": "populations",
    "robust-design": "populations",
    "two-groups": "experiments",
    "multi-year": "years",
    "closed-population": "populations",
    "known-fate": "years",
    "tag-returns": "years",
    "routes": "rivers",
}
NAMES = tuple(_FOLDERS)
_BY_FOLDED = {folded(name): name for name in NAMES}


def lookup(name: str) -> Design[Any] | None:
    if known := _BY_FOLDED.get(folded(name)):
        return _load(known)
    return next((design for design in catalogue() if folded(design.title) == folded(name)), None)


def find(name: str) -> Design[Any]:
    if design := lookup(name):
        return design
    if not name:
        raise InputError('The design is missing. Add a line such as design = "single-release".')
    raise InputError(f"There is no design {quoted(name)}. {suggestion(name, NAMES)}", nearest(name, NAMES) or "")


def catalogue() -> list[Design[Any]]:
    return [_load(name) for name in NAMES]


@cache
def _load(name: str) -> Design[Any]:
    design: Design[Any] = import_module(f"{__name__}.{_FOLDERS[name]}.{name.replace('-', '_')}").DESIGN
    return design
