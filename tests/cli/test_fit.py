"""ss-tui fit, as typed."""

import csv
import io
import json
import shlex
from pathlib import Path

import pytest
from histories import writing
from histories.writing import SMOLTS, saved
from studies import RIVER

import ss_tui

CERTAIN = {"wild": {"111": 30, "110": 30, "100": 40}, "reared": {"111": 20, "110": 20, "100": 60}}


def test_the_report_says_how_the_file_was_read_and_what_it_estimates(cli):
    status, output, _ = cli("fit", saved("Smolts\n\n" + writing.site_columns(CERTAIN) + "\n"))
    report = " ".join(output.split())
    assert status == 0
    for part in ("a column for each site", "200 animals", "All rows are pooled", "empty rows: 1", "Weir 100 0.5000"):
        assert part in report


def test_json_is_what_the_api_returns(cli):
    path = saved(writing.atlas(CERTAIN))
    answer = json.loads(
        cli("fit", path, "--design", "paired-release", "--order", "reared, wild", "--format", "json")[1]
    )
    assert answer == ss_tui.fit(path, design="paired-release", order=["reared", "wild"])
    assert (answer["layout"], answer["sites"]) == ("ATLAS", ["Release", "Weir", "Dam"])
    assert [(group["name"], group["animals"]) for group in answer["groups"]] == [("wild", 100), ("reared", 100)]
    assert answer["results"][0]["value"] == pytest.approx(0.4 / 0.6)


def test_csv_has_a_row_for_each_estimate_and_names_stay_text(cli):
    cli("fit", saved(writing.history_column({"=1+1": CERTAIN["wild"]})), "--by", "origin", "--output", "out.csv")
    rows = list(csv.DictReader(io.StringIO(Path("out.csv").read_text("utf-8-sig"))))
    assert [row["parameter"] for row in rows] == ["S1", "P1", "SP", "S_overall"]
    assert (rows[0]["group"], float(rows[0]["value"])) == ("'=1+1", 0.6)
    assert rows[0]["how_read"].startswith("The histories are in ch. The numbers")
    assert rows[0]["warnings"] == ""


def test_a_name_cannot_steer_the_terminal(cli):
    status, output, _ = cli("fit", saved(writing.atlas({"\x1b[2J[/b]": SMOLTS, "wild": SMOLTS})))
    assert status == 0
    assert "[/b]" in output
    assert "\x1b" not in output


def test_the_guess_for_a_tag_history_can_be_pasted(cli):
    path = saved(writing.ptagis({"wild": SMOLTS}))
    status, _, errors = cli("fit", path)
    assert status == 2
    status, output, _ = cli("fit", path, *shlex.split(errors.splitlines()[-1]), "--format", "json")
    assert json.loads(output)["sites"] == ["TRAP", "WEIR", "DAM", "BRIDGE"]


def test_saving_adds_a_study_for_each_group_and_keeps_those_already_there(cli):
    ss_tui.save("plan.toml", [RIVER])
    for _ in range(2):
        assert cli("fit", saved(writing.atlas(CERTAIN), "spring.csv"), "--save", "plan.toml")[0] == 0
    first, *added = ss_tui.load("plan.toml")
    assert first.name == RIVER.name
    assert [study.name for study in added] == ["spring: wild", "spring: reared", "spring: wild 2", "spring: reared 2"]
    assert "[study.errors]\nS1 = 0.049\n" in Path("plan.toml").read_text()


def test_sensitivity_moves_a_saved_estimate_by_two_of_its_errors(cli):
    cli("fit", saved(writing.atlas({"wild": CERTAIN["wild"]})), "--save", "plan.toml")
    report = " ".join(cli("sensitivity", "plan.toml", "--no-check")[1].split())
    for part in ("0.502", "0.698", "sampling error"):
        assert part in report


@pytest.mark.parametrize(
    ("words", "answer"),
    [
        ("--save data.txt", "would overwrite"),
        ("--output data.txt", "would overwrite"),
        ("--sites Trap,Wier", "Did you mean Weir?"),
        ("--sites Trap,Weir,trap", "twice"),
        ("--sites Trap,,Dam", "empty"),
        ("--by orign", "Did you mean origin?"),
        ("--by origin --pool", "not both"),
        ("--by origin --design ricker", "--order"),
        ("--design single-release reaches", "NAME=VALUE"),
        ("--sheet Fish", "not a workbook"),
    ],
)
def test_a_mistake_is_bad_input_and_leaves_the_data_alone(cli, words, answer):
    text = writing.site_columns(CERTAIN)
    status, output, errors = cli("fit", saved(text), *words.split())
    assert (status, output) == (2, "")
    assert answer in errors
    assert Path("data.txt").read_text() == text
