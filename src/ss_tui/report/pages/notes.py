"""The user's notes on a study."""

import re

from ss_tui.report.blocks import Paragraph

# About three pages either way.
_MOST_CHARACTERS = 10_000
_MOST_LINES = 150


def notes_blocks(notes: str) -> list[Paragraph]:
    """A block for each paragraph. Very long notes are cut short, saying so."""
    notes = notes.strip()
    kept = "".join(notes[:_MOST_CHARACTERS].splitlines(keepends=True)[:_MOST_LINES])
    paragraphs = re.split(r"\n\s*\n", "\n".join(kept.splitlines()))
    blocks = [Paragraph(paragraph.strip()) for paragraph in paragraphs if paragraph.strip()]
    if len(kept) < len(notes):
        cut = f"The notes are cut short here, after {len(kept):,} of {len(notes):,} characters."
        blocks.append(Paragraph(f"{cut} The session file has them all.", "warning"))
    return blocks
