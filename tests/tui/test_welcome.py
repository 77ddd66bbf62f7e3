"""Choosing a study to start from, on the welcome screen and in the sidebar."""

import subprocess
import sys

import pytest
from driving import using
from studies import DAM

from ss_tui import starters
from ss_tui.model import designs
from ss_tui.tui.state.design_search import search


@pytest.mark.parametrize(
    ("typed", "best"),
    [
        ("fish ladder", "fish-ladder"),
        ("fishway", "fish-ladder"),
        ("culverts", "fish-ladder"),
        ("hooking mortality", "tanks"),
        ("tag retention", "single-site"),
        ("balloon", "balloon-tags"),
        ("balloons through a turbine", "balloon-tags"),
        ("spillway against turbine", "spillway-or-turbine"),
        ("collar", "collars"),
        ("GPS", "collars"),
        ("mule deer", "collars"),
        ("exploitation", "angler-returns"),
        ("band", "bird-banding"),
        ("entrainment", "dam-routes"),
        ("barge", "transport"),
        ("banding", "bird-banding"),
        ("warblers", "bird-banding"),
        ("trout", "lake-count"),
        ("Petersen", "lake-count"),
        ("Peterson", "lake-count"),
        ("smolt trap", "smolt-trap"),
        ("acoustic smolts", "acoustic-smolts"),
        ("hatch", "hatchery-or-wild"),
        ("fyke net", "dead-fish"),
    ],
)
def test_a_biologists_word_finds_its_study_first(typed, best):
    assert search(typed).names[0] == best


def test_a_word_that_is_true_of_most_studies_brings_in_no_others():
    assert search("fish ladder").names == ["fish-ladder"]
    assert search("egret survival").names == []


@pytest.mark.parametrize("typed", ["nests", "bird nest survival", "camera trap", "Cameras", "occupancy of ponds"])
def test_what_we_lack_gets_no_near_miss(typed):
    found = search(typed)
    assert found.not_offered
    assert found.names == []


def test_everything_is_found_first_by_its_title_and_its_name():
    for entry in [*starters.catalogue(), *designs.catalogue()]:
        assert search(entry.title).names[0] == search(entry.name).names[0] == entry.name


def test_the_welcome_screen_needs_no_numpy():
    code = """
import asyncio, sys
import ss_tui.cli.main, ss_tui.tui.launch
from ss_tui.tui.app import PlannerApp

async def look():
    PlannerApp._load_model = lambda app: None
    async with PlannerApp().run_test(size=(160, 45)) as pilot:
        await pilot.press("down")
        print(type(pilot.app.screen).__name__, "numpy" in sys.modules)

asyncio.run(look())
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["WelcomeScreen", "False"]


async def test_each_question_shows_its_starters_whole_at_80_by_24():
    async with using() as user:
        for question in starters.questions():
            assert f"{question.title} {question.line}" in user.screen
            await user.click(question.title)
            for starter in starters.catalogue():
                assert (f"{starter.title} {starter.line}" in user.screen) == (starter in question.starters)
            assert "▼" not in user.screen
        await user.press("escape home down enter enter")
        assert user.study == starters.lookup("fish-ladder").study()


async def test_a_tall_wide_screen_shows_every_starter_and_describes_the_one_chosen():
    async with using(size=(160, 45)) as user:
        await user.press("down")
        assert all(f"{starter.title} {starter.line}" in user.screen for starter in starters.catalogue())
        assert "(acoustic-smolts)" in user.screen


async def test_the_designs_by_name_follow():
    async with using(size=(80, 45)) as user:
        await user.click("Designs by name")
        assert all(f"{design.title} {design.summary}" in user.screen for design in designs.catalogue())
        await user.press("escape enter enter")
        assert user.study.name == ""
        assert user.study.design == "single-release"


async def test_a_search_takes_letters_as_text_and_enter_opens_the_best_match():
    async with using() as user:
        await user.press("/ 'qjkq' enter")
        assert "nothing for that" in user.screen
        await user.press("ctrl+u 'nests' enter")
        assert "nothing for nest survival" in user.screen
        await user.press("escape / 'balloon' enter")
        assert user.study.name == "Balloon tags"
        await user.press("n /")
        await user.paste("smolt trap")
        await user.press("enter")
        assert [study.name for study in user.app.workspace.studies] == ["Balloon tags", "Smolt trap"]


async def test_n_opens_the_same_list_and_esc_leaves_it_a_step_at_a_time():
    async with using(DAM) as user:
        await user.press("n enter")
        assert "Acoustic smolts" in user.screen
        await user.press("escape")
        assert "How many animals" in user.screen
        await user.press("escape")
        assert "How many animals do" not in user.screen
        assert user.app.workspace.studies == (DAM,)


@pytest.mark.parametrize("size", [(110, 24), (160, 45)])
async def test_the_sidebar_shows_every_design_and_opens_one(size):
    async with using(DAM, size=size) as user:
        sidebar = [line[:21].strip() for line in user.lines]
        assert {design.title for design in designs.catalogue()} <= set(sidebar)
        await user.click("Ricker")
        assert user.study.design == "ricker"


async def test_a_search_finds_the_example_data():
    async with using() as user:
        await user.press("/ 'example'")
        assert "Start from last season's data" in user.screen
        assert "nothing for that" not in user.screen


async def test_a_one_typed_over_a_small_share_is_read_back_as_all():
    async with using() as user:
        await user.press("/ 'hatchery or wild' enter")
        await user.press("down down '1' enter")
        assert "For 1%, type 1%" in user.screen
