"""Starting without Textual's own command palette, which we never open. Written against Textual 8.2.8.

Textual imports it regardless, and with it a dozen widgets: about a tenth of the time that Textual takes to load.
"""

import sys
from types import ModuleType

NAMES = ("CommandListItem", "CommandPalette", "DiscoveryHit", "Hit", "Hits", "Provider", "SimpleProvider")
"""All that the rest of Textual takes from it."""


def leave_out_stock_palette() -> None:
    """To be called before Textual is imported."""
    stand_in = ModuleType("textual.command")
    for name in NAMES:
        setattr(stand_in, name, type(name, (), {}))
    sys.modules.setdefault(stand_in.__name__, stand_in)
