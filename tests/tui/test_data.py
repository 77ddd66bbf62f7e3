"""Starting from last season's data, in the app."""

import asyncio
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from driving import using
from histories import writing
from histories.writing import paired_release, saved
from pseudo_terminal import PROGRAM, Terminal
from studies import RIVER
from textual import events

from ss_tui.errors import InputError
from ss_tui.histories.doubts import SiteOffer
from ss_tui.tui.screens import data
from ss_tui.tui.state.site_choice import SiteChoice

PAIR = {"wild": {"111": 30, "110": 30, "100": 40}, "reared": {"111": 20, "110": 20, "100": 60}}
LONG_RIVER = {"wild": {"11111": 10, "11010": 15, "10101": 15, "11100": 20, "11000": 20, "10000": 20}}


async def opened(user, content):
    saved(content, "fish.csv")
    await user.press("ctrl+o 'fish.csv' enter")


async def test_from_the_welcome_screen_to_a_study_of_the_example():
    async with using() as user:
        await user.click("Start from last season's data")
        await user.press("enter")
        assert "600 animals" in user.screen
        await user.press("enter")
        assert user.study.inputs["R0"] == 600
        assert list(user.study.sites.values()) == ["Trap", "Weir", "Upper Dam", "Lower Dam", "Estuary"]
        assert user.study.errors
        assert "(95%)" in user.screen


@pytest.mark.parametrize("screen", ["", "r", "t", "m", "?"])
async def test_the_palette_offers_it_on_every_screen_and_no_study_is_lost(screen):
    saved(writing.site_columns(PAIR), "fish.csv")
    async with using(RIVER) as user:
        await user.press(f"{screen} ctrl+p 'last_season' enter enter")
        await user.press("enter")
        assert [study.name for study in user.app.workspace.studies] == [RIVER.name, "fish"]
        assert user.study.inputs["S1"] == 0.5
        await user.press("u")
        assert [study.inputs for study in user.app.workspace.studies] == [RIVER.inputs]


async def test_a_path_may_be_typed_straight_into_the_list_of_files():
    Path("old").mkdir()
    saved(writing.mark(PAIR), "old/fish")
    async with using() as user:
        await user.press(": 'last_season' enter 'old/fush' enter")
        assert "no such file" in user.screen
        await user.press("backspace backspace backspace 'ish' enter")
        assert "MARK input" in user.screen


async def test_a_tag_history_asks_for_its_sites_and_later_ones_can_be_pooled():
    async with using() as user:
        await opened(user, writing.ptagis(LONG_RIVER))
        assert "> TRAP 100 seen the release" in user.screen
        await user.press("/ 'weir' enter p enter")
        assert "DAM+BRIDGE+FERRY 60" in user.screen
        await user.press("enter")
        assert user.study.config["reaches"] == 2
        assert user.study.inputs["P1"] == 45 / 60
        assert user.study.inputs["S1"] == pytest.approx(0.65 / (45 / 60), abs=1e-4)


async def test_sightings_and_their_tag_list_become_a_paired_release():
    content, tags = paired_release()
    saved(tags, "tags.csv")
    saved("ch\n101\n", "another.csv")
    async with using() as user:
        await opened(user, content)
        for shown in ("needs your tag list", "upper (60) and lower (40)", "never passes them: FORE*", "Paired release"):
            assert shown in user.screen
            assert "--" not in user.screen
            await user.press("enter")
        await user.press("'upper' enter")
        await user.press("enter")
        assert (user.study.design, user.study.inputs["Rt"], user.study.inputs["Rc"]) == ("paired-release", 60, 40)
        assert (user.study.inputs["St"], user.study.inputs["Sc"]) == (1, 0.9)
        assert list(user.study.sites.values())[-2:] == ["BAR", "END"]


async def test_a_tag_list_may_be_declined_and_escape_goes_back_a_question():
    async with using() as user:
        await opened(user, paired_release()[0])
        await user.press("end enter")
        assert "FORE*" in user.screen
        await user.press("escape")
        assert "needs your tag list" in user.screen
        await user.press("end enter")
        await user.press("s")
        assert "FORE3" in user.screen
        await user.press("enter")
        await user.press("end")
        assert "Press l to add the list" in user.screen
        assert "--" not in user.screen


async def test_a_folder_of_receivers_files_is_read_as_one():
    content, tags = paired_release()
    header, *rows = content.splitlines(keepends=True)
    Path("vr").mkdir()
    for line in ("FORE", "BAR", "END"):
        saved(header + "".join(row for row in rows if line in row), f"vr/{line}.csv")
    saved(tags, "vr/tags.csv")
    async with using() as user:
        await user.press("d 'vr/' enter")
        for keys in ("enter", "end enter", "enter"):
            await user.press(keys)
        assert "from 3 files. 100 animals" in user.screen


async def test_columns_in_doubt_are_picked_from_lists_under_the_first_rows():
    rows = [f"B{n},{10 + n % 2},6/13/{2020 + i}\n" for n in range(30) for i in range(4) if i == 0 or n % (i + 1)]
    async with using() as user:
        await opened(user, "band,month,caught\n" + "".join(rows))
        for shown in ("> band", "> From time to time", "> caught", "> A year"):
            assert shown in user.screen
            assert "band month caught B0 10 6/13/2020" in user.screen
            assert "--" not in user.screen
            await user.press("enter")
        assert "30 animals" in user.screen
        assert "press a and choose the multi-year design" in user.screen


async def test_a_refusal_names_a_key_and_no_flag():
    async with using() as user:
        await opened(user, f"{'1' * 40} 30;\n{'1' + '0' * 39} 5;\n")
        await user.press("enter")
        assert "Press s to merge" in user.screen
        assert "--" not in user.screen


async def test_escape_from_the_first_question_leaves_the_file():
    async with using() as user:
        await opened(user, writing.ptagis(LONG_RIVER))
        await user.send("\x1b")
        await user.wait(1)
        assert "How many animals do you need to tag?" in user.screen


async def test_a_doubt_is_answered_from_a_list():
    async with using() as user:
        await opened(user, "111 30 88;\n110 30 91;\n100 40 79;\n")
        assert "may be counts of groups or covariates" in user.screen
        assert "--groups" not in user.screen
        await user.press("down enter")
        assert "100 animals" in user.screen


async def test_a_table_is_split_and_one_group_is_planned_for():
    async with using() as user:
        await opened(user, writing.site_columns(PAIR))
        await user.press("g 'origin' enter")
        await user.press("enter 'reared' enter")
        assert (user.study.name, user.study.inputs["S1"]) == ("fish: reared", 0.4)


async def test_two_groups_are_compared_in_the_order_that_the_user_gives():
    async with using() as user:
        await opened(user, writing.atlas(PAIR))
        await user.press("enter 'compare' enter")
        assert "Single release" not in user.screen
        await user.press("'paired' enter")
        assert "(Rt)" in user.screen
        await user.press("'reared' enter")
        assert "0.6667" in user.screen
        await user.press("enter")
        assert (user.study.design, user.study.inputs["St"]) == ("paired-release", 0.6667)


async def test_doses_are_asked_for():
    async with using() as user:
        await opened(user, writing.atlas({"high": PAIR["reared"], "none": PAIR["wild"], "low": PAIR["wild"]}))
        await user.press("a 'dose' enter")
        await user.press("'none' enter 'low' enter enter 'x' enter")
        assert "! dose1" in user.screen
        await user.press("backspace 0 enter 5 enter '20' enter")
        assert re.search("R1.: none.*R2.: low.*R3.: high", user.screen)
        await user.press("enter")
        assert [user.study.inputs[f"dose{i}"] for i in (1, 2, 3)] == [0, 5, 20]


@pytest.mark.parametrize(
    ("content", "answer"),
    [("", "empty"), (b"\x89PNG\r\n", "a picture"), ("ch\n101\n[/b]\n", 'Line 3 has the history "[/b]"')],
)
async def test_a_file_that_cannot_be_read_says_why(content, answer):
    async with using() as user:
        await opened(user, content)
        assert answer in user.screen


async def test_a_broken_session_is_not_taken_for_data():
    async with using() as user:
        await opened(user, "format = 1\n[[study]]\ndesign = ricker\n")
        assert "line 3" in user.screen.casefold()
        assert "Last season" not in user.screen


async def test_a_long_read_shows_progress_and_escape_cancels_it(monkeypatch):
    give_up, read_to_end = threading.Event(), []

    def slow_read(path, choices, progress):
        while not give_up.wait(0.005):
            progress(0.4)
        read_to_end.append(path)

    monkeypatch.setattr(data, "read_files", slow_read)
    saved("ch\n101\n", "fish.csv")
    async with using() as user:
        try:
            await user.press("ctrl+o 'fish.csv'")
            user.app.post_message(events.Key("enter", None))
            async with asyncio.timeout(30):
                while "40%" not in user.screen:
                    await user.pilot.pause(0.01)
                await user.press("escape")
        finally:
            give_up.set()
        assert not read_to_end
        assert "How many animals do you need to tag?" in user.screen


def test_a_data_file_on_the_command_line_opens_here():
    with Terminal([*PROGRAM, str(saved(writing.gzipped(writing.mark(PAIR)), "fish"))]) as terminal:
        terminal.expect("200 animals in 2 groups")


def test_none_of_it_loads_at_launch():
    code = (
        "import sys, ss_tui.cli.main, ss_tui.tui.launch, ss_tui.tui.app, ss_tui.tui.screens.welcome;"
        "print([name for name in sys.modules if name.startswith(('ss_tui.histories', 'python_calamine'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_sites_are_arranged_and_one_that_was_left_out_stays_out_of_a_pool():
    choice = SiteChoice(SiteOffer(dict.fromkeys("ABCDEF", 9)), (("A",), ("B",), ("C",), ("D",), ("E",)))
    choice.merge_with_above("C")
    choice.toggle("E")
    choice.pool_later("B")
    assert choice.sites == (("A",), ("B", "C"), ("D", "F"))
    choice.split("C")
    choice.move("C", -1)
    choice.toggle("E")
    assert choice.sites == (("A",), ("C",), ("B",), ("D", "F"), ("E",))


def test_a_release_with_no_column_stays_first():
    choice = SiteChoice(SiteOffer(dict.fromkeys("RAB", 9)), (("R",), ("A",), ("B",)), fixed_release=True)
    choice.move("A", -1)
    assert choice.sites[0] == ("R",)
    with pytest.raises(InputError, match="stays first"):
        choice.toggle("R")
