import io
import os
import zipfile
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import docx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from studies import DAM, EXAMPLES, RIVER, largest

import ss_tui
from ss_tui.model import designs
from ss_tui.planning.formula.analysis import analyse
from ss_tui.report import exports
from ss_tui.report.diagram_layout import lay_out_in_bands, node_text
from ss_tui.report.figures import pdf
from ss_tui.report.graph import Graph, Series, effort_graph, graph_of
from ss_tui.report.lettering import Lettering, line_width
from ss_tui.report.pages.study import picture_of
from ss_tui.study.checking import require
from ss_tui.tui.terminal.look import Look
from ss_tui.tui.widgets.chart import Chart

FULLY_SET_UP = replace(RIVER, target={"se": 0.03, "null": 0.85}, checks={"runs": 300, "margin": 0.05})


def svg_text(data):
    return [element.text for element in ElementTree.fromstring(data).iter("{http://www.w3.org/2000/svg}text")]


def test_the_ending_chooses_the_format(cli):
    assert cli("export", "ricker", "--graph", "g.PNG", "--diagram", "d.svg", "--report", "r.pdf")[0] == 0
    assert [Path(name).read_bytes()[:4] for name in ("g.PNG", "d.svg", "r.pdf")] == [
        b"\x89PNG",
        b"<?xm",
        b"%PDF",
    ]


def test_a_failed_export_leaves_nothing(cli):
    assert cli("export", "ricker", "--graph", "g.png", "--diagram", "d.bmp")[0] == 2
    assert cli("export", "ricker", "--diagram", "nowhere/d.png")[0] == 2
    assert os.listdir() == []


def test_a_figure_is_labelled_zoomed_pinned_and_repeatable():
    graph = graph_of(analyse(require(replace(FULLY_SET_UP, name="$x_1$ <b>"))), "S1")._replace(
        window=(1200, 1600), pin=1400
    )
    export = exports.graph_export(lambda: graph)
    texts = svg_text(export.render("svg"))
    assert {
        "$x_1$ <b>: survival from release to site 1 (S1)",
        "95%",
        "90%",
        "at 1,400: 0.0596, 0.0500",
        "Animals released at the top (R0)",
        "1,200",
    } <= set(texts)
    assert "2,000" not in texts
    assert export.render("svg") == export.render("svg")


ILL_FORMED = "A\ufffe\uffff\ufdd0\x00\x1b\x7fB"


def test_no_text_of_a_figure_can_make_it_ill_formed():
    line = Series(ILL_FORMED, np.array([0.0, 1.0]), np.array([1.0, 2.0]))
    graph = Graph(ILL_FORMED, ILL_FORMED, ILL_FORMED, [line], (0, 1), False)._replace(target=(1.5, ILL_FORMED))
    assert svg_text(exports.graph_export(lambda: graph).render("svg")).count("AB") == 5


def test_ill_formed_characters_are_left_out_of_every_file():
    study = replace(RIVER, name=ILL_FORMED, notes=ILL_FORMED, sites={"1": ILL_FORMED})
    diagram = exports.diagram_export(lambda: picture_of(analyse(require(study))), study.name)
    assert svg_text(diagram.render("svg")).count("AB") == 2
    assert not exports.report_export([study]).save(Path("r.pdf"))
    with zipfile.ZipFile(io.BytesIO(exports.report_export([study]).render("docx"))) as package:
        parts = [ElementTree.fromstring(package.read(name)) for name in package.namelist() if name.endswith(".xml")]
    assert "AB" in [text for part in parts for text in part.itertext()]


@pytest.mark.parametrize("kind", ["pdf", "docx"])
def test_a_report_tells_how_far_it_has_got(kind):
    shares = []
    exports.report_export([EXAMPLES["single-site"]] * 2).render(kind, shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert max(np.diff(shares)) < 0.3


def test_a_report_can_be_cancelled_in_the_middle_of_a_simulation():
    def progress(done):
        if 0 < done < 0.5:
            raise KeyboardInterrupt

    study = replace(EXAMPLES["ricker"], checks={"runs": 10**7})
    with pytest.raises(KeyboardInterrupt):
        exports.report_export([study]).render("pdf", progress)


def test_pasted_notes_keep_their_paragraphs_in_word_and_huge_ones_say_that_they_are_cut():
    study = replace(EXAMPLES["single-site"], notes="First.\r\n\r\nSecond.\r\n\r\n" + "word " * 1_000_000)
    texts = [each.text for each in docx.Document(io.BytesIO(exports.report_export([study]).render("docx"))).paragraphs]
    first, second, long, cut = texts[texts.index("First.") :][:4]
    assert (first, second, len(long) < 10_000) == ("First.", "Second.", True)
    assert cut.startswith("The notes are cut short here")


def test_huge_notes_and_names_add_few_pages_to_a_pdf(monkeypatch):
    pages, huge = [], "word " * 20_000
    monkeypatch.setattr(pdf._Flow, "finish_page", lambda flow: pages.append(flow.number))
    exports.report_export([replace(RIVER, name=huge, notes=huge, sites={"1": huge})]).render("pdf")
    assert len(pages) < 25


@pytest.mark.parametrize("share", [0, 0.6, 1])
def test_a_cancelled_export_writes_and_prints_nothing(share):
    class CancelledError(Exception):
        pass

    def progress(done):
        if done >= share:
            raise CancelledError

    report = exports.report_export([EXAMPLES["single-site"]])
    with pytest.raises(CancelledError):
        report.save(Path("r.docx"), progress)
    with pytest.raises(CancelledError):
        exports.send_to_printer(report, Path("r.pdf"), progress)
    assert os.listdir() == []


def test_compared_studies_share_a_graph():
    plans = [require(replace(EXAMPLES[name], name=f"_{name}")) for name in ("virtual-paired-release", "virdct-full")]
    texts = svg_text(
        exports.graph_export(lambda: effort_graph([(plan, plan.headline) for plan in plans])).render("svg")
    )
    assert sum(text.endswith(("_virdct-full (SD)", "_virtual-paired-release (Sdam)")) for text in texts) == 2


@pytest.mark.parametrize("name", designs.NAMES)
@pytest.mark.parametrize("make", [ss_tui.example, largest])
def test_nothing_in_a_diagram_overlaps_and_every_input_is_in_it(name, make):
    analysis = analyse(require(make(name)), with_tests=False)
    named = set()
    for band in lay_out_in_bands(picture_of(analysis), Lettering(), 80):
        cells = [(x, label.y) for label in band.labels for x in range(label.x, label.x + len(label.text))]
        for node in band.nodes:
            width = len(node_text(node.mark, node.tag))
            cells += [(node.x - width // 2 + i, node.y) for i in range(width)]
        assert len(cells) == len(set(cells))
        assert all(0 <= x < band.width <= 80 for x, _ in cells)
        named |= {key for label in band.labels for key in label.inputs}
    assert named >= {key for key, field in analysis.plan.fields.items() if not (field.optional or field.derived)}


def test_text_on_a_reports_pages_neither_overlaps_nor_runs_off(monkeypatch):
    pages, finish = [], pdf._Flow.finish_page

    def measure(flow):
        finish(flow)
        pages.append(
            (
                [text.get_window_extent().padded(-1) for text in flow.axes.texts if text.get_text()],
                flow.figure.bbox,
            )
        )

    monkeypatch.setattr(pdf._Flow, "finish_page", measure)
    exports.report_export([replace(FULLY_SET_UP, name="W" * 90, notes="word " * 200), EXAMPLES["two-factor"]]).render(
        "pdf"
    )
    assert len(pages) > 4
    for boxes, page in pages:
        assert all(page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1) for box in boxes)
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


@pytest.mark.parametrize(
    ("script", "said", "file"),
    [
        ("cat > sent", "to the printer", "sent"),
        ("echo no printer >&2; exit 1", "no printer", "d-2.pdf"),
        (None, "no lp", "d-2.pdf"),
    ],
)
def test_printing_uses_lp_or_saves_the_pdf(monkeypatch, script, said, file):
    export = exports.diagram_export(lambda: picture_of(analyse(require(DAM))), "Dam")
    Path("d.pdf").write_text("mine")
    if script:
        Path("lp").write_text(f"#!/bin/sh\nPATH={os.environ['PATH']}\n{script}\n")
        Path("lp").chmod(0o755)
    monkeypatch.setenv("PATH", os.getcwd())
    assert said in exports.send_to_printer(export, Path("d.pdf"))
    assert Path(file).read_bytes().startswith(b"%PDF")
    assert Path("d.pdf").read_text() == "mine"


@given(
    low=st.floats(-1e9, 1e9),
    span=st.floats(1e-6, 1e9),
    heights=st.lists(st.one_of(st.floats(0, 1e12), st.just(np.nan), st.just(np.inf)), min_size=2, max_size=20),
    data=st.data(),
)
def test_any_range_and_zoom_can_be_drawn(low, span, heights, data):
    x = np.linspace(low, low + span, len(heights))
    window = tuple(sorted(data.draw(st.sampled_from(x.tolist())) for _ in "ab"))
    graph = Graph("", "", "y", [Series("a", x, np.array(heights))] * 2, window, data.draw(st.booleans()))
    width, height = data.draw(st.integers(40, 200)), data.draw(st.integers(6, 50))
    lines = Chart(graph, width, height, Look(braille=data.draw(st.booleans()))).lines({window[0]: ("|", "")})
    assert len(lines) == height
    assert all(line_width(line) <= width + 1 for line in lines)


@pytest.mark.parametrize("height", range(8, 45, 3))
@pytest.mark.parametrize(("low", "high"), [(0.0419, 0.0705), (12, 3400), (0.0, 1.0)])
def test_a_level_line_is_drawn_on_the_tick_that_names_it(low, high, height):
    def rows(level):
        x = np.array([0.0, 1.0])
        series = [Series("level", x, np.full(2, level)), Series("span", x, np.array([low, high]))]
        lines = Chart(Graph("", "", "y", series, (0, 1), False), 80, height, Look(lettering=Lettering(True))).lines()
        return ["".join(span.text for span in line) for line in lines[1:]]

    marks = {y: float(row.partition("┤")[0].replace(",", "")) for y, row in enumerate(rows(low)) if "┤" in row}
    assert len(marks) >= 2
    assert len(set(np.diff(list(marks)))) == 1
    for y, level in marks.items():
        assert not low <= level <= high or "*" * 60 in rows(level)[y]
