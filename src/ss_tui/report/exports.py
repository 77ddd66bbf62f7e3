"""What can leave the program, in the format that a file's extension names."""

import codecs
import shutil
import subprocess
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ss_tui.errors import InputError, listed
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.report.blocks import Block, Picture
from ss_tui.report.clock import report_time
from ss_tui.report.data.records import Record, to_json
from ss_tui.report.data.spreadsheet import to_csv
from ss_tui.report.graph import Graph
from ss_tui.report.lettering import Lettering
from ss_tui.report.text.lines import plain_text
from ss_tui.session.atomic import absolute, write_file
from ss_tui.study.study import Study

if TYPE_CHECKING:
    from ss_tui.report.figures.drawing import Drawn

_PRINT_TIMEOUT = 30
_MOST_NAMED = 6


class Made(NamedTuple):
    data: bytes
    warnings: Sequence[str] = ()


class Export(NamedTuple):
    """Where a `progress` raises to cancel, nothing is written."""

    what: str
    kinds: Sequence[str]
    """Extensions, the usual one first."""
    make: Callable[[str, Progress], Made]

    def kind_for(self, path: Path) -> str:
        kind = path.suffix.lower().removeprefix(".")
        if kind not in self.kinds:
            endings = listed([f".{known}" for known in self.kinds], "or")
            raise InputError(
                f"Cannot tell the format of the {self.what} from {path.name or path}. End the name in {endings}."
            )
        return kind

    def render(self, kind: str, progress: Progress = no_progress) -> bytes:
        return _finished(self, kind, progress).data

    def save(self, path: Path, progress: Progress = no_progress) -> Sequence[str]:
        """Returns the warnings."""
        made = _finished(self, self.kind_for(path), progress)
        write_file(path, made.data)
        return made.warnings


def _finished(export: Export, kind: str, progress: Progress) -> Made:
    made = export.make(kind, progress)
    progress(1)  # The last chance to cancel, which for a quick export is the only one.
    return made


def results_export(what: str, records: Callable[[], Iterable[Record]], blocks: Callable[[], Iterable[Block]]) -> Export:
    def make(kind: str, progress: Progress) -> Made:
        if kind == "txt":
            return Made(plain_text(blocks(), Lettering()).encode())
        return Made((to_csv if kind == "csv" else to_json)(records()).encode())

    return Export(what, ("csv", "json", "txt"), make)


def for_excel(export: Export) -> Export:
    """With the byte-order mark, without which Excel reads UTF-8 as Windows-1252."""
    return Export(export.what, ("csv",), lambda kind, progress: Made(codecs.BOM_UTF8 + export.render(kind, progress)))


def paragraph_export(paragraph: Callable[[Progress], str]) -> Export:
    return Export("permit paragraph", ("txt",), lambda kind, progress: Made(f"{paragraph(progress)}\n".encode()))


def graph_export(graph: Callable[[], Graph]) -> Export:
    def make(kind: str, progress: Progress) -> Made:
        from ss_tui.report.figures.graph_figure import graph_file

        return _with_warnings(graph_file(graph(), kind))

    return Export("graph", ("png", "svg", "pdf"), make)


def diagram_export(picture: Callable[[], Picture], title: str) -> Export:
    def make(kind: str, progress: Progress) -> Made:
        if kind == "txt":
            return Made(plain_text([picture()], Lettering()).encode())
        from ss_tui.report.figures.diagram_figure import diagram_file

        return _with_warnings(diagram_file(picture(), title, kind))

    return Export("diagram", ("png", "svg", "pdf", "txt"), make)


def report_export(studies: Sequence[Study], what: str = "report", parameters: Sequence[str] = ()) -> Export:
    def make(kind: str, progress: Progress) -> Made:
        from ss_tui.report.pages.full_report import part_of, report_blocks

        date, typesetting = report_time(), part_of(progress, 0.5, 1)
        # All is worked out first, so that no other export waits for the simulations.
        blocks = list(report_blocks(studies, parameters, date, part_of(progress, 0, 0.5)))
        if kind == "docx":
            from ss_tui.report.figures.word import word_file

            return _with_warnings(word_file(blocks, date, typesetting))
        from ss_tui.report.figures.pdf import pdf_file

        return _with_warnings(pdf_file(blocks, date, typesetting))

    return Export(what, ("pdf", "docx"), make)


def _with_warnings(drawn: "Drawn") -> Made:
    if not drawn.boxed:
        return Made(drawn.data)
    boxed = sorted(drawn.boxed)
    named = " ".join(boxed[:_MOST_NAMED]) + (" and others" if len(boxed) > _MOST_NAMED else "")
    remedy = "Respell them, or export a figure as SVG, which uses the reader's fonts."
    if any(unicodedata.east_asian_width(character) == "W" and character.isalpha() for character in boxed):
        remedy = "Install the font Noto Sans CJK, and export again."
    return Made(drawn.data, [f"No font here can draw {named}, so they show as boxes. {remedy}"])


def send_to_printer(export: Export, fallback: Path, progress: Progress = no_progress) -> str:
    """Hand the PDF to lp, or else save it under a name that is free. Returns what happened, and any warnings."""
    pdf, warnings = _finished(export, "pdf", progress)
    return "\n".join([_print(pdf, export.what, fallback), *warnings])


def _print(pdf: bytes, what: str, fallback: Path) -> str:
    trouble = "There is no lp command to print with"
    if lp := shutil.which("lp"):
        try:
            done = subprocess.run([lp], input=pdf, capture_output=True, timeout=_PRINT_TIMEOUT, check=False)
        except (OSError, subprocess.TimeoutExpired):
            trouble = "lp did not answer"
        else:
            if done.returncode == 0:
                return f"Sent the {what} to the printer."
            trouble = f"lp failed ({done.stderr.decode(errors='replace').strip()[:120] or 'it gave no reason'})"
    path, number = fallback, 1
    while path.exists():
        number += 1
        path = fallback.with_stem(f"{fallback.stem}-{number}")
    write_file(path, pdf)
    return f"{trouble}, so the {what} is saved as {absolute(path)}"
