"""What a page says, apart from how it is drawn: the screen, plain text and PDF all render these blocks."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from ss_tui.model.diagram import Diagram
from ss_tui.report.graph import Graph

Tone = Literal["", "answer", "strong", "faint", "good", "warning", "error"]


class Heading(NamedTuple):
    text: str
    major: bool = False
    starts_page: bool = False


class Paragraph(NamedTuple):
    text: str
    tone: Tone = ""


class Bullets(NamedTuple):
    items: Sequence[str]
    tone: Tone = ""


class Table(NamedTuple):
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: Sequence[int] = (0,)
    """These are set flush left, and may wrap. The others hold numbers."""
    bars: Sequence[float] = ()
    """A length from 0 to 1 for each row, drawn after the last column."""
    has_total: bool = False
    """Whether the last row sums the others."""


class Histogram(NamedTuple):
    label: str
    edges: Sequence[float]
    counts: Sequence[int]
    planned: float | None


class Picture(NamedTuple):
    diagram: Diagram
    values: Mapping[str, str]
    site_names: Mapping[str, str] = {}


Block: TypeAlias = Heading | Paragraph | Bullets | Table | Histogram | Picture | Graph
