"""What can leave the program, in the format that a file's extension names."""

import codecs
import shutil
import subprocess
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ss_tui.errors import InputError, listed
from ss_tui.report.blocks import Block, Picture
from ss_tui.report.clock import report_time
from ss_tui.report.data.records import Record, to_json
from ss_tui.report.data.spreadsheet import to_csv
from ss_tui.report.graph import Graph
from ss_tui.report.lettering import Lettering
from ss_tui.report.text.lines import plain_text
from ss_tui.session.atomic import write_file
from ss_tui.study.study import Study

_PRINT_TIMEOUT = 30


class Export(NamedTuple):
    what: str
    kinds: Sequence[str]
    """Extensions, the usual one first."""
    render: Callable[[str], bytes]

    def kind_for(self, path: Path) -> str:
        kind = path.suffix.lower().removeprefix(".")
        if kind not in self.kinds:
            endings = listed([f".{known}" for known in self.kinds], "or")
            raise InputError(
                f"Cannot tell the format of the {self.what} from {path.name or path}. End the name in {endings}."
            )
        return kind

    def save(self, path: Path) -> None:
        write_file(path, self.render(self.kind_for(path)))


def results_export(what: str, records: Callable[[], Iterable[Record]], blocks: Callable[[], Iterable[Block]]) -> Export:
    def render(kind: str) -> bytes:
        if kind == "txt":
            return plain_text(blocks(), Lettering()).encode()
        return (to_csv if kind == "csv" else to_json)(records()).encode()

    return Export(what, ("csv", "json", "txt"), render)


def for_excel(export: Export) -> Export:
    """With the byte-order mark, without which Excel reads UTF-8 as Windows-1252."""
    return Export(export.what, ("csv",), lambda kind: codecs.BOM_UTF8 + export.render(kind))


def paragraph_export(paragraph: Callable[[], str]) -> Export:
    return Export("permit paragraph", ("txt",), lambda kind: f"{paragraph()}\n".encode())


def graph_export(graph: Callable[[], Graph]) -> Export:
    def render(kind: str) -> bytes:
        from ss_tui.report.figures.graph_figure import graph_file

        return graph_file(graph(), kind)

    return Export("graph", ("png", "svg", "pdf"), render)


def diagram_export(picture: Callable[[], Picture], title: str) -> Export:
    def render(kind: str) -> bytes:
        if kind == "txt":
            return plain_text([picture()], Lettering()).encode()
        from ss_tui.report.figures.diagram_figure import diagram_file

        return diagram_file(picture(), title, kind)

    return Export("diagram", ("png", "svg", "pdf", "txt"), render)


def report_export(studies: Sequence[Study], what: str = "report", parameters: Sequence[str] = ()) -> Export:
    def render(kind: str) -> bytes:
        from ss_tui.report.pages.full_report import report_blocks

        date = report_time()
        # All is worked out first, so that no other export waits for the simulations.
        blocks = list(report_blocks(studies, parameters, date))
        if kind == "docx":
            from ss_tui.report.figures.word import word_file

            return word_file(blocks, date)
        from ss_tui.report.figures.pdf import pdf_file

        return pdf_file(blocks, date)

    return Export(what, ("pdf", "docx"), render)


def send_to_printer(export: Export, fallback: Path) -> str:
    """Hand the PDF to lp, or else save it under a name that is free. Returns what happened."""
    pdf, trouble = export.render("pdf"), "There is no lp command to print with"
    if lp := shutil.which("lp"):
        try:
            done = subprocess.run([lp], input=pdf, capture_output=True, timeout=_PRINT_TIMEOUT, check=False)
        except (OSError, subprocess.TimeoutExpired):
            trouble = "lp did not answer"
        else:
            if done.returncode == 0:
                return f"Sent the {export.what} to the printer."
            trouble = f"lp failed ({done.stderr.decode(errors='replace').strip()[:120] or 'it gave no reason'})"
    path, number = fallback, 1
    while path.exists():
        number += 1
        path = fallback.with_stem(f"{fallback.stem}-{number}")
    write_file(path, pdf)
    return f"{trouble}, so the {export.what} is saved as {path.absolute()}"
