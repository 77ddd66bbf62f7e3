"""Colours that can be read."""

import pytest
from rich.color import ColorSystem

from ss_tui.tui.terminal.look import DARK, LIGHT, TONES, Look


def luminance(colour):
    """WCAG 2's relative luminance."""
    channels = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in colour.get_truecolor().normalized]
    return 0.2126 * channels[0] + 0.7152 * channels[1] + 0.0722 * channels[2]


@pytest.mark.parametrize("scheme", [DARK, LIGHT])
@pytest.mark.parametrize("tone", [tone for tone in TONES if tone != "rule"])
def test_all_text_has_a_contrast_of_at_least_four_and_a_half_as_it_is_sent(scheme, tone):
    style = Look(scheme).style(tone)
    darker, lighter = sorted(luminance(c.downgrade(ColorSystem.EIGHT_BIT)) for c in (style.color, style.bgcolor))
    assert (lighter + 0.05) / (darker + 0.05) >= 4.5
