"""The report, and the paragraph that it opens with."""

import io
import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import docx
import pytest
from studies import DAM, EXAMPLES, RIVER, changed

import ss_tui
from ss_tui.model import designs
from ss_tui.report import exports
from ss_tui.report.blocks import Bullets, Heading, Paragraph, Picture, Table
from ss_tui.report.graph import Graph
from ss_tui.report.lettering import Lettering
from ss_tui.report.pages.full_report import report_blocks
from ss_tui.report.pages.permit import permit_paragraph
from ss_tui.report.pages.symbols import explained
from ss_tui.report.text.lines import plain_text
from ss_tui.study.checking import require

DATE = datetime(2027, 3, 4)
SPARSE = ss_tui.example(
    "single-release",
    config={"reaches": 4},
    inputs={"S1": 0.75, "S2": 0.75, "S3": 0.5, "P1": 0.2, "P2": 0.1, "P3": 0.4, "SP": 0.195},
)


def paragraph(study, **target):
    plan = require(replace(study, target=target))
    return permit_paragraph(plan, plan.headline)


def test_a_report_concludes_first_and_lists_last():
    blocks = [b for b in report_blocks([replace(DAM, target={"se": 0.015})], [], DATE) if b != Paragraph("")]
    assert blocks[:2] == [
        Heading("Dam passage", major=True),
        Paragraph(f"Sample size for a release-recapture study. 4 March 2027. ss-tui {ss_tui.__version__}.", "faint"),
    ]
    assert blocks[2].text.startswith("The study needs 2,824 animals in all")
    assert isinstance(blocks[3], Graph)
    picture = next(block for block in blocks if isinstance(block, Picture))
    later = [picture, Heading("What could go wrong"), Heading("References"), Heading("Inputs")]
    assert sorted(later, key=blocks.index) == later
    assert picture.values["V1"] == "1,086"


def test_the_paragraph_has_all_that_a_permit_asks():
    text = paragraph(DAM, se=0.015)
    for fact in (
        "1,086 tagged fish detected at the dam face; 869 fish released in the tailrace; 869 fish",
        "“dam passage survival” with a standard error of at most 0.015",
        "0.96 (dam face to tailrace)",
        "Lockhart et al. 2024",
        "More must be tagged upstream",
        "The SE that one study reports varies",
        "10,000 simulated studies, each analysed as the real one will be, the scatter of the estimates bore this out.",
    ):
        assert fact in text


def test_the_paragraph_leads_with_the_number_that_holds():
    study = replace(SPARSE, target={"cv": 0.2, "parameter": "S_overall"})
    text = paragraph(study, **study.target)
    assert text.startswith(f"The study needs {ss_tui.solve(study)['recommended']['R0']} fish")
    assert "The formula alone asks for 615 animals" in text


def test_the_paragraph_recommends_nothing_that_cannot_be_reached():
    study = ss_tui.example("paired-release", inputs={"sigma": 0.04})
    assert paragraph(study, se=0.01).startswith("No study of this design can be recommended")


def test_a_plan_with_no_target_is_still_checked():
    assert "that precision held" in paragraph(DAM)
    assert "that precision did not hold" in paragraph(changed(SPARSE, R0=100), parameter="S_overall")


def test_example_values_are_owned_up_to():
    assert "All are the program's example values" in paragraph(EXAMPLES["ricker"], se=0.03)
    assert "stand in for “control release" in paragraph(changed(EXAMPLES["ricker"], St=0.5), se=0.03)
    assert "example" not in paragraph(DAM, se=0.03)


@pytest.mark.parametrize("name", designs.NAMES)
def test_no_key_stands_without_its_words(name):
    plan = require(EXAMPLES[name])
    keys = [key for key in [*plan.fields, *plan.parameters] if not key.isalpha() or not key.islower()]
    blocks = list(report_blocks([plan.study], [], DATE))
    assert not set(keys) & set(re.findall(r"\w+", blocks[2].text))
    risks = blocks[blocks.index(Heading("What could go wrong")) : blocks.index(Heading("References"))]
    texts = [block.text for block in risks if isinstance(block, Heading | Paragraph)]
    texts += [item for block in risks if isinstance(block, Bullets) for item in block.items]
    texts += [" ".join(row) for block in risks if isinstance(block, Table) for row in block.rows]
    for text in texts:
        for key in set(keys) & set(re.findall(r"\w+(?![\w*(])", text.replace("S*P", ""))):
            meanings = [table[key].meaning for table in (plan.parameters, plan.fields) if key in table]
            assert any(meaning.lower() in text.lower() for meaning in meanings), (key, text)


def test_a_key_inside_a_sites_name_is_left_alone():
    plan = require(replace(RIVER, sites={"1": "Weir P1"}))
    assert explained("D2 = 0.6 at Weir P1.", plan) == f"D2 = 0.6 ({plan.fields['D2'].meaning}) at Weir P1."


def test_a_standard_deviation_is_not_taken_for_survival_at_the_dam():
    study = replace(EXAMPLES["virdct-full"], checks={"runs": 300})
    text = plain_text(report_blocks([study], [], DATE), Lettering())
    assert "SD of the estimates" in text
    assert "Estimates of SD (dam passage survival)" in text


def test_a_session_report_goes_on_past_a_bad_study_and_compares_the_rest():
    river = replace(RIVER, target={"se": 0.03}, checks={"runs": 300})
    text = plain_text(report_blocks([river, changed(DAM, S1=2), DAM], [], DATE), Lettering())
    for section in ("300 simulated studies", "against R0", "not complete", "The studies compared"):
        assert section in text


def test_word_gets_real_headings_tables_and_pictures():
    name = "<w:b/> & {R0} 鮭\x1b\x00"
    study = replace(DAM, name=name, notes="one\ntwo\ufffe", target={"se": 0.015}, checks={"runs": 300})
    document = docx.Document(io.BytesIO(exports.report_export([study]).render("docx")))
    title, _, opening, notes, *rest = document.paragraphs
    assert (title.style.name, title.text[:15]) == ("Heading 1", "<w:b/> & {R0} 鮭")
    assert opening.text == paragraph(DAM, se=0.015)
    assert notes.text.split() == ["one", "two"]
    assert "References" in [each.text for each in rest if each.style.name == "Heading 2"]
    assert ["V1", "1,086"] in [[cell.text for cell in row.cells[:2]] for t in document.tables for row in t.rows]
    assert len(document.inline_shapes) == 3


@pytest.mark.parametrize("ending", ["pdf", "docx"])
def test_source_date_epoch_makes_the_file_repeatable(cli, monkeypatch, ending):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1800000000")
    assert cli("export", "ricker", "--report", f"a.{ending}")[0] == 0
    monkeypatch.setattr("time.time", lambda: 2e9)
    assert cli("export", "ricker", "--report", f"b.{ending}")[0] == 0
    assert Path(f"a.{ending}").read_bytes() == Path(f"b.{ending}").read_bytes()
    if ending == "docx":
        assert "15 January 2027." in docx.Document("a.docx").paragraphs[1].text
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "soon")
    status, _, error = cli("export", "ricker", "--report", f"c.{ending}")
    assert (status, "whole number of seconds" in error) == (2, True)
