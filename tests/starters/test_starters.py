"""Every starter opens on an answer that holds, and says that its values are examples."""

from importlib.resources import files
from pathlib import Path

import pytest

import ss_tui
from ss_tui import starters
from ss_tui.model import designs

each_starter = pytest.mark.parametrize("starter", starters.catalogue(), ids=lambda starter: starter.name)


def test_the_index_lists_every_file_and_no_name_is_a_designs():
    names = [starter.name for starter in starters.catalogue()]
    stems = {path.stem for path in Path(starters.__file__).parent.glob("*.toml")}
    assert sorted(names) == sorted(stems - {"index"})
    assert not any(map(designs.lookup, names))


@each_starter
def test_it_solves_to_a_recommendation_with_no_warning(starter):
    answer = ss_tui.solve(starter.study())
    assert answer["recommended"]
    # Seeing a single animal is a small count by its nature.
    assert answer["warnings"] == [] or starter.name == "find-a-tag"


@each_starter
def test_it_has_its_words_and_only_examples_and_no_loss_or_price(starter):
    study = starter.study()
    assert (study.name, list(study.about)) == (starter.title, ["animals"])
    assert sorted(ss_tui.analyse(study)["examples"]) == sorted(study.inputs)
    assert not study.costs
    assert not [name for name in study.inputs if name.startswith(("usable", "lost", "chat", "failure"))]


@each_starter
def test_new_prints_it_whole_and_designs_describes_it(starter, cli):
    assert cli("new", starter.name, "--output", "new.toml")[0] == 0
    assert ss_tui.load("new.toml") == [starter.study()]
    assert "It assumes that" in cli("designs", starter.name)[1]


def test_a_value_changed_in_the_printed_file_is_no_longer_an_example(cli):
    Path("mine.toml").write_text(cli("new", "Fish ladder")[1].replace("SP = 0.85", "SP = 0.9", 1))
    assert ss_tui.analyse(ss_tui.load("mine.toml")[0])["examples"] == ["R"]


def test_designs_lists_them_after_the_designs(cli):
    firsts = [line.split()[0] for line in cli("designs")[1].splitlines() if line.strip()]
    names = [*designs.NAMES, *(starter.name for starter in starters.catalogue())]
    assert [word for word in firsts if word in names] == names


def test_a_misspelt_starter_is_suggested(cli):
    status, _, complaint = cli("new", "fish-lader")
    assert status == 2
    assert "Did you mean fish-ladder?" in complaint


def test_the_rounded_mcnary_example_keeps_the_errors_that_cbratlas_gives():
    (study,) = ss_tui.load(files("ss_tui") / "examples/mcnary-2014.toml")
    errors = {row["parameter"]: row["se"] for row in ss_tui.analyse(study)["results"]}
    assert [errors["S1"], errors["S2"], errors["S3"]] == pytest.approx([0.0034374, 0.0040561, 0.0064617], rel=0.003)
