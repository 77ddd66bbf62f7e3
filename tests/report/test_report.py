"""The report, and the paragraph for a permit."""

import io
import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import docx
import numpy as np
import pytest
from studies import DAM, EXAMPLES, RIVER, changed

import ss_tui
from ss_tui import starters
from ss_tui.model import designs
from ss_tui.planning.solving.by_formula import by_formula
from ss_tui.report import exports
from ss_tui.report.blocks import Heading, Paragraph, Picture, Table
from ss_tui.report.figures import pdf
from ss_tui.report.graph import Graph
from ss_tui.report.lettering import Lettering
from ss_tui.report.pages.full_report import report_blocks
from ss_tui.report.pages.permit import paragraph_for_solution, permit_paragraph
from ss_tui.report.text.lines import plain_text
from ss_tui.study.checking import require

DATE = datetime(2027, 3, 4)
INPUTS = Heading("Inputs", starts_page=True)
APPENDIX = Heading("Appendix: what-ifs", major=True)
SPARSE = ss_tui.example(
    "single-release",
    config={"reaches": 4},
    inputs={"S1": 0.75, "S2": 0.75, "S3": 0.5, "P1": 0.2, "P2": 0.1, "P3": 0.4, "SP": 0.195},
)
LADDER = ss_tui.Study(
    "single-site",
    name="Ladder",
    inputs={"R": 100, "SP": 0.8, "usable": ".85*.95"},
    target={"above": 0.7},
    costs={"R": 230},
    about={"animals": "salmon", "species": "Coho", "place": "Mill Creek", "applicant": "The hatchery"},
)


def report(*studies):
    blocks = report_blocks(studies, [], DATE)
    return [block for block in blocks if block != Paragraph("") and getattr(block, "items", True)]


def front_page(study):
    blocks = report(study)
    return blocks[: blocks.index(INPUTS)]


def first(kind, blocks):
    return next(block for block in blocks if isinstance(block, kind))


def text_of(blocks):
    return " ".join(plain_text(blocks, Lettering(), 2000).split())


def paragraph(study, **target):
    plan = require(replace(study, target=target))
    return permit_paragraph(plan, plan.headline)


def test_page_one_has_the_request_and_its_grounds():
    title, date, facts, request, tags, summary, curve = front_page(LADDER)
    assert (title.text, date.text.endswith("4 March 2027.")) == ("Ladder", True)
    assert facts.text == "Species: Coho\nPlace: Mill Creek\nApplicant: The hatchery"
    assert request == Paragraph("Request: tag 148 salmon", "answer")
    assert dict(zip(tags.headers[1:], tags.rows[0][1:], strict=True)) == {
        "Must take part": "119",
        "Allowance for loss": "29",
        "To tag": "148",
        "Price": "230",
        "Cost": "34,040",
    }
    assert summary.text.count(". ") + 1 in (4, 5)
    assert "of 10,000 simulated studies" in summary.text
    assert curve.planned_points() == [(148, pytest.approx(0.8, abs=0.01))]
    assert curve.target[0] == 0.8


def test_the_grounds_follow_and_every_other_number_is_in_the_appendix():
    blocks = report(replace(DAM, target={"se": 0.015}))
    picture = first(Picture, blocks)
    order = [INPUTS, picture, *map(Heading, ["What could go wrong", "Methods", "References"]), APPENDIX]
    order += map(Heading, ["What if: a second array", "What if: the pessimistic case"])
    assert sorted(order, key=blocks.index) == order
    assert blocks.index(APPENDIX) == blocks.index(Heading("References")) + 2
    assert picture.values["V1"] == "1,086"
    proper = text_of(blocks[: blocks.index(APPENDIX)])
    assert set(re.findall(r"tag ([\d,]+)", proper)) == {"2,824"}
    assert f"NumPy {np.__version__}, from the random seed 1" in proper
    for banned in ("Released", "S*P", "Before solving", "Detection: reach", "as the real one"):
        assert banned not in text_of(blocks)


def test_the_table_counts_tags_over_replicates_and_one_test_group():
    inputs = {"Rt": 21, "Rc": 40, "usable_Rt": 0.7, "lost": 0.05, "Rtest": 50}
    study = ss_tui.example("paired-release", config={"replicates": 4}, inputs=inputs)
    table = first(Table, front_page(replace(study, costs={"Rt": 10, "Rc": 10, "Rtest": 2})))
    assert table.rows[0][0].endswith("30 in each of 4 replicates")
    assert [row[3] for row in table.rows] == ["120", "160", "50", "330"]
    assert list(table.rows[-1]) == ["Total", "294", "36", "330", "", "2,900"]


def test_a_cost_that_leaves_out_a_price_says_so():
    assert "No price was given for Rc" in text_of(front_page(replace(EXAMPLES["ricker"], costs={"Rt": 200})))


def test_many_releases_still_add_up_on_page_one(monkeypatch):
    study = ss_tui.example("two-factor", config={"classes": 6})
    table = first(Table, front_page(study))
    *parts, total = (int(row[1].replace(",", "")) for row in table.rows)
    assert (len(parts), sum(parts)) == (8, total)
    pages, add = {}, pdf._Flow.add

    def noted(flow, block):
        add(flow, block)
        pages.setdefault(type(block), flow.number)

    monkeypatch.setattr(pdf._Flow, "add", noted)
    exports.report_export([replace(study, about=LADDER.about)]).render("pdf")
    assert pages[Graph] == 1


def test_a_raised_answer_is_drawn_on_the_simulated_curve():
    study = replace(SPARSE, target={"cv": 0.2, "parameter": "S_overall"})
    blocks, wanted = front_page(study), ss_tui.solve(study)["recommended"]["R0"]
    curve = first(Graph, blocks)
    simulated, formula = curve.series
    assert f"Request: tag {wanted:,} animals" in text_of(blocks)
    assert "The usual formula asks for less" in text_of(blocks)
    assert curve.planned_points() == [(wanted, pytest.approx(0.2, abs=0.005))]
    assert simulated.height_at(615) > 0.205 > formula.height_at(615)


def test_no_size_that_fails_its_check_is_drawn_as_meeting_the_target():
    curve = first(Graph, front_page(replace(EXAMPLES["virdct-full"], target={"rel95": 0.3, "vary": "P1"})))
    simulated = curve.series[0]
    assert not (simulated.y[simulated.x < 0.9 * simulated.planned] <= 0.3).any()


def test_an_assurance_is_drawn_as_the_chance_of_passing():
    curve = first(Graph, front_page(replace(DAM, target={"se": 0.015, "assurance": 0.8})))
    [(_, chance)] = curve.planned_points()
    assert (curve.target[0], 0.8 <= chance < 0.9, curve.series[0].y[0] < 0.1) == (0.8, True, True)


def test_a_standard_alone_says_what_it_does_not_show_and_keeps_the_other_number_for_the_appendix():
    blocks = report(replace(changed(LADDER, usable=1), target={"standard": 0.7, "assurance": 0.8}, costs={}))
    proper, appendix = (text_of(part) for part in (blocks[: blocks.index(APPENDIX)], blocks[blocks.index(APPENDIX) :]))
    assert "which does not show that the truth is" in proper
    assert ("tag 119" in proper, "tag 119" in appendix) == (False, True)


def test_nothing_is_requested_that_cannot_be_reached():
    study = replace(ss_tui.example("paired-release", inputs={"sigma": 0.04}), target={"se": 0.01})
    assert "No request: the target is out of reach" in text_of(front_page(study))
    assert paragraph(study, se=0.01).startswith("No study of this design can be recommended")


def test_an_effort_that_is_not_tags_is_requested_as_captures():
    text = text_of(front_page(replace(EXAMPLES["jolly-seber"], target={"cv": 0.1})))
    assert re.search(r"Request: about [\d,]+ captures of [\d,]+ animals", text)


def test_a_range_is_a_what_if():
    blocks = report(replace(changed(RIVER, R0=1000, P1="0.3..0.9"), target={"se": 0.03}))
    assert ["0.3", "P1"] in [list(row[1:]) for row in blocks[blocks.index(INPUTS) + 1].rows]
    assert "What if: other values of" in text_of(blocks[blocks.index(APPENDIX) :])


@pytest.mark.parametrize("name", designs.NAMES)
def test_a_deer_permit_never_says_fish(name):
    study = replace(EXAMPLES[name], name="Deer", about={"animals": "deer"})
    blocks = report(study)
    del blocks[blocks.index(Heading("References")) + 1]
    text = text_of(blocks)
    assert not re.findall(r"(?i).{0,30}(?<!dead-)(?<!design: dead )\bfish\b.{0,30}|\bnan\b", text)
    assert not re.search(r"(?<![Dd]ead )\bfish\b", paragraph(study))


def test_the_users_own_words_are_left_alone():
    study = replace(
        LADDER, notes="No fish at site 1.", sites={"1": "Weir"}, about={"animals": "deer", "place": "Fish Lake"}
    )
    text = text_of(report(study))
    assert ("No fish at site 1." in text, "Place: Fish Lake" in text) == (True, True)


def test_the_paragraph_stands_alone():
    text = paragraph(replace(DAM, about=LADDER.about, errors={"S1": 0.01}), se=0.015)
    for fact in (
        "The study (Coho; Mill Creek) will tag 2,824 salmon in all.",
        "1,086 tagged salmon detected at the dam face (V1)",
        "More must be tagged upstream",
        "No losses are allowed for.",
        "with a standard error of at most 0.015",
        "in 10,000 simulated studies",
        "dam face to tailrace = 0.96",
        "with SE 0.01",
        "Lockhart et al. 2024",
        f"analysed with {designs.find(DAM.design).estimator({})}",
    ):
        assert fact in text
    assert not re.search("earlier data|Inputs|table", text)


def test_the_paragraph_can_be_cancelled():
    def cancel(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        permit_paragraph(require(DAM), "Sdam", cancel)


def test_a_plan_with_no_target_is_still_checked():
    assert "in 10,000 simulated studies" in paragraph(DAM)
    assert "worse than the formula" not in paragraph(DAM)
    assert "worse than the formula" in paragraph(changed(SPARSE, R0=100), parameter="S_overall")


def test_a_bias_is_on_page_one_and_a_correction_is_cited():
    study = changed(EXAMPLES["single-release"], lost=0.05)
    assert "will read about 0.045 low" in text_of(front_page(study))
    assert "Townsend, R. L." in text_of(report(changed(study, Rtest=100)))


def test_no_losses_are_owned_up_to_until_one_is_given():
    collars = EXAMPLES["known-fate"]
    assert "No losses are allowed for." in text_of(front_page(collars))
    assert "No losses" not in text_of(front_page(changed(collars, failure=0.1)))
    assert "No losses" not in text_of(front_page(LADDER))


def test_a_check_that_was_cut_down_says_so():
    assert "cut down from the usual 10,000" in text_of(report(starters.lookup("before-and-after").study()))
    assert "cut down" not in text_of(report(LADDER))


def test_example_values_are_owned_up_to():
    assert "All the planning values are the program's examples" in paragraph(EXAMPLES["ricker"], se=0.03)
    partly = paragraph(changed(EXAMPLES["ricker"], St=0.5), se=0.03)
    assert ("Of the 3 planning values, 2 are" in partly, partly.count("[example]")) == (True, 2)
    assert "the program's example" in text_of(front_page(starters.lookup("collars").study()))
    assert "example" not in paragraph(DAM, se=0.03)


def test_a_session_report_goes_on_past_a_bad_study_and_compares_the_requests():
    blocks = report(replace(LADDER, checks={"runs": 300}), changed(DAM, S1=2), replace(DAM, target={"se": 0.015}))
    assert ("300 simulated studies" in text_of(blocks), "not complete" in text_of(blocks)) == (True, True)
    compared = first(Table, blocks[blocks.index(Heading("The studies compared", True, True)) :])
    assert [row[4] for row in compared.rows] == ["148", "2,824"]


def test_word_gets_real_headings_tables_and_pictures():
    name = "<w:b/> & {R0} 鮭\x1b\x00"
    study = replace(DAM, name=name, notes="one\ntwo\ufffe", target={"se": 0.015}, checks={"runs": 300})
    document = docx.Document(io.BytesIO(exports.report_export([study]).render("docx")))
    title, _, request, *rest = document.paragraphs
    assert (title.style.name, title.text[:15]) == ("Heading 1", "<w:b/> & {R0} 鮭")
    assert (request.text, request.runs[0].font.size.pt) == ("Request: tag 2,824 fish in all", 20)
    assert ["one", "two"] in [each.text.split() for each in rest]
    assert [each.text for each in rest if each.paragraph_format.page_break_before] == ["Inputs"]
    assert "References" in [each.text for each in rest if each.style.name == "Heading 2"]
    assert [cell.text for cell in document.tables[0].rows[-1].cells] == ["Total", "2,824"]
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


def test_a_permit_for_a_number_of_passes_owns_up_to_an_example_chance_of_capture():
    paragraph = paragraph_for_solution(by_formula(require(starters.lookup("electrofishing").study())))
    assert "All the planning values are the program's examples" in paragraph
    assert "0.45" in paragraph
    assert "over 4 samples" not in paragraph
