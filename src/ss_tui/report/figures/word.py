"""Blocks as a Word document, with real headings, tables and pictures."""

import io
import zipfile
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from ss_tui._version import __version__
from ss_tui.report.blocks import Block, Bullets, Heading, Histogram, Paragraph, Picture, Table
from ss_tui.report.figures.diagram_figure import diagram_file
from ss_tui.report.figures.drawing import ALERT, FAINT, WATER, Drawn
from ss_tui.report.figures.graph_figure import graph_file, histogram_file
from ss_tui.report.graph import Graph
from ss_tui.report.lettering import printable_lines, width_of

_ROOM_INCHES, _GRAPH_INCHES = 6.5, 3.5
_COLOURS = {"faint": FAINT, "warning": ALERT, "error": ALERT, "answer": WATER}
_BODY_POINTS, _CELL_POINTS, _ANSWER_POINTS = 10, 9, 20
_LETTER_INCHES, _PADDING_INCHES = 0.08, 0.26
_ZIP_EPOCH = (1980, 1, 1, 0, 0, 0)


def word_file(blocks: Sequence[Block], date: datetime, progress: Callable[[float], None]) -> Drawn:
    document = _blank_document(date)
    boxed: set[str] = set()
    for i, block in enumerate(blocks):
        progress(i / len(blocks))
        if isinstance(block, Picture | Graph | Histogram):
            png, description = _as_png(block)
            _add_picture(document, png.data, description)
            boxed |= png.boxed
        else:
            _add_text(document, block)
    out = io.BytesIO()
    document.save(out)
    return Drawn(_without_times(out), boxed)


def _blank_document(date: datetime) -> Document:
    document = docx.Document()
    properties = document.core_properties
    properties.author = properties.last_modified_by = f"ss-tui {__version__}"
    properties.created = properties.modified = date.astimezone(UTC)
    properties.comments = ""
    body = document.styles["Normal"]
    body.font.size, body.paragraph_format.space_after = Pt(_BODY_POINTS), Pt(6)
    section = document.sections[0]
    section.top_margin = section.bottom_margin = Inches(0.8)
    section.left_margin = section.right_margin = Inches(1)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    return document


def _add_text(document: Document, block: Block) -> None:
    match block:
        case Heading(text, major, starts_page):
            is_first = not document.paragraphs
            heading = document.add_heading(printable_lines(text), 1 if major else 2)
            heading.paragraph_format.page_break_before = starts_page and not is_first
            if is_first:
                document.core_properties.title = printable_lines(text)[:255]
        case Paragraph(text, tone) if text:
            _write(document.add_paragraph(), text, tone)
        case Bullets(items, tone):
            for item in items:
                _write(document.add_paragraph(style="List Bullet"), item, tone)
        case Table():
            _add_table(document, block)


def _as_png(block: Picture | Graph | Histogram) -> tuple[Drawn, str]:
    """With the words that a screen reader says for it."""
    match block:
        case Picture():
            return diagram_file(block, "", "png"), "Diagram of the study's releases and sites"
        case Graph():
            return graph_file(block, "png", _GRAPH_INCHES), f"{block.title}. {block.y_label} against {block.x_label}"
        case Histogram():
            return histogram_file(block, "png"), block.label


def _write(paragraph: WordParagraph, text: str, tone: str) -> None:
    run = paragraph.add_run(printable_lines(text))
    run.bold = tone in ("strong", "answer") or None
    if tone == "answer":
        run.font.size, paragraph.paragraph_format.space_before = Pt(_ANSWER_POINTS), Pt(10)
    if tone in _COLOURS:
        run.font.color.rgb = RGBColor.from_string(_COLOURS[tone].removeprefix("#"))


def _add_picture(document: Document, png: bytes, description: str) -> None:
    picture = document.add_picture(io.BytesIO(png))
    scale = min(1, Inches(_ROOM_INCHES) / picture.width, Inches(8.5) / picture.height)
    picture.width, picture.height = round(picture.width * scale), round(picture.height * scale)
    picture._inline.docPr.set("descr", printable_lines(description))


def _add_table(document: Document, block: Table) -> None:
    has_header = any(block.headers)
    rows = [block.headers, *block.rows] if has_header else block.rows
    table = document.add_table(len(rows), len(block.headers), "Light List Accent 1" if has_header else "Table Grid")
    table.autofit = False
    widths = _column_widths(rows)
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    for y, (texts, row) in enumerate(zip(rows, table.rows, strict=True)):
        for x, (text, cell) in enumerate(zip(texts, row.cells, strict=True)):
            cell.width, paragraph = widths[x], cell.paragraphs[0]
            run = paragraph.add_run(printable_lines(text))
            run.font.size, run.bold = (
                Pt(_CELL_POINTS),
                (has_header and y == 0) or (block.has_total and y == len(rows) - 1),
            )
            paragraph.paragraph_format.space_after = Pt(1)
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if x in block.text_columns else WD_ALIGN_PARAGRAPH.RIGHT
            paragraph.paragraph_format.keep_with_next = y < min(len(rows) - 1, 3)
    if has_header:
        table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    document.add_paragraph().paragraph_format.space_after = Pt(0)


def _column_widths(rows: Sequence[Sequence[str]]) -> list[Inches]:
    """Where there is too little room, the headers wrap first, and then the widest column."""

    def inches(texts: Iterable[str]) -> float:
        return max(map(width_of, texts), default=0) * _LETTER_INCHES + _PADDING_INCHES

    columns = list(zip(*rows, strict=True))
    wanted = list(map(inches, columns))
    if sum(wanted) > _ROOM_INCHES:
        wanted = [inches([*header.split(), *cells]) for header, *cells in columns]
    widest = wanted.index(max(wanted))
    wanted[widest] = max(wanted[widest] - max(sum(wanted) - _ROOM_INCHES, 0), min(wanted[widest], 1.5))
    return [Inches(width * min(_ROOM_INCHES / sum(wanted), 1)) for width in wanted]


def _without_times(package: io.BytesIO) -> bytes:
    """A zip file stamps each member with the time, which would make no two reports the same."""
    out = io.BytesIO()
    with zipfile.ZipFile(package) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            new.writestr(zipfile.ZipInfo(name, _ZIP_EPOCH), old.read(name), zipfile.ZIP_DEFLATED)
    return out.getvalue()
