"""The study screen: the grid, tabs, undo and help."""

import re
from dataclasses import replace

import pytest
from driving import using
from studies import DAM, EXAMPLES, RIVER, changed, largest

import ss_tui
from ss_tui.model import designs
from ss_tui.session.format import loads


async def test_the_answer_follows_an_edit_and_undo_takes_it_back():
    async with using(RIVER) as user:
        assert "SE 0.0360" in user.screen
        await user.press("'1400' enter")
        assert "SE 0.0304" in user.screen
        assert "> Release to site 1" in user.screen
        await user.press("u")
        assert user.study == RIVER
        await user.press("U")
        assert user.study.inputs["R0"] == "1400:2000"


async def test_the_welcome_screen_starts_a_design_or_the_example():
    async with using() as user:
        await user.press("/ 'single_release' enter")
        assert user.study == EXAMPLES["single-release"]
        await user.press("w end enter")
        assert user.study.name == "McNary Dam 2014"
        assert "(95%)" in user.screen


async def test_an_invalid_cell_stays_as_typed_with_its_reason_and_no_stale_answer():
    async with using(RIVER) as user:
        await user.press("down '95' enter")
        assert "S1 95!" in user.screen
        assert "Did you mean 0.95" in user.screen
        assert "SE 0." not in user.screen
        await user.press("r")
        assert "Mend this first" in user.screen
        await user.press("'95%' enter")
        assert user.study.inputs["S1"] == 0.95


async def test_escape_cancels_an_edit_and_plus_and_minus_nudge():
    async with using(DAM) as user:
        await user.press("'77' escape escape escape + + - down down down -")
        assert (user.study.inputs["V1"], user.study.inputs["Sdam"]) == (2600, 0.95)


async def test_one_input_has_a_range_and_zero_cancels_it():
    async with using(DAM) as user:
        await user.press("'2500' right '5k' enter right")
        assert "Only one input can have a range" in user.screen
        await user.press("'1500' enter")
        assert (user.study.inputs["V1"], user.study.inputs["R2"]) == ("2500:5000", 1500)
        await user.press("up up up right '0' enter")
        assert user.study.inputs["V1"] == 2500


async def test_lowering_reaches_and_raising_it_brings_the_values_back():
    async with using(RIVER) as user:
        await user.press("home '2' enter")
        assert "S2" not in user.study.inputs
        await user.press("home '99' enter home '4' enter")
        assert user.study.inputs == RIVER.inputs | {"S3": 0.9, "P3": 0.4}


async def test_unlinking_gives_the_second_release_a_value():
    async with using(DAM) as user:
        await user.press("down down enter")
        assert (user.study.config["link"], user.study.inputs["R3"]) == (False, 2000)
        await user.press("space")
        assert user.study == DAM


async def test_nine_age_classes_fit_and_fill_column_by_column():
    async with using(ss_tui.example("tributary-cohort", config={"ages": 9})) as user:
        await user.press("enter enter " * 4 + "'.1' enter " * 8 + "enter '.7' enter")
        assert re.findall(r"(?m)^[ >]+(\d) ", "\n".join(user.lines))[-9:] == list("123456789")
        assert (user.study.inputs["pi8"], user.study.inputs["S1_1"]) == (0.1, 0.7)
        assert "9 0.2 0.5 0.8 0.12" in user.screen
        await user.paste("0.61\t0.91\r\n0.62\t0.92\r\n")
        assert [user.study.inputs[name] for name in ("S1_2", "S2_2", "S1_3", "S2_3")] == [
            0.61,
            0.91,
            0.62,
            0.92,
        ]
        await user.press("u")
        assert (user.study.inputs["S1_1"], user.study.inputs["S1_2"]) == (0.7, 0.5)


async def test_tabs_are_renamed_duplicated_closed_and_brought_back():
    async with using(RIVER, DAM) as user:

        def names():
            return [study.name for study in user.app.workspace.studies]

        await user.press("] R 'McNary' enter D")
        assert names() == ["Upper river", "McNary", "McNary 2"]
        await user.press("[ : 'close_others' enter")
        assert names() == ["McNary"]
        await user.press("u w : 'close_all' enter")
        assert "How many animals" in user.screen
        await user.press("u u")
        assert names() == ["Upper river", "McNary", "McNary 2"]


async def test_the_mouse_reaches_tabs_cells_the_sidebar_and_the_footer():
    async with using(RIVER, DAM, size=(120, 40)) as user:
        await user.click("Dam passage", button=3)
        await user.click("Duplicate")
        assert user.study.name == "Dam passage 2"
        await user.click("Ricker")
        await user.click("0.8  ")
        await user.press("escape")
        await user.click("Seen or recovered")
        await user.press("'.5' enter")
        assert user.study.inputs["P"] == 0.5
        await user.click("curve")
        assert "Half-width of the interval" in user.screen


async def test_help_explains_the_input_the_assumptions_and_the_keys():
    async with using(EXAMPLES["jolly-seber"], size=(100, 70)) as user:
        await user.press("?")
        for text in ("Pc: control animal caught", "compares two ponds", "Duplicate the study"):
            assert text in user.screen


async def test_what_a_file_has_wrong_is_shown_and_can_be_removed():
    unknown = loads('format = 1\n[[study]]\ndesign = "rickr"\n[study.inputs]\nRtt = 40')[0]
    async with using(changed(RIVER, S7=0.5), unknown) as user:
        assert "too small for S7" in user.screen
        await user.press("delete")
        assert user.study == RIVER
        await user.press("] down '5' enter r t ? escape")
        assert "Did you mean ricker?" in user.screen
        await user.press("enter enter enter")
        assert (user.study.design, user.study.inputs) == ("ricker", {"Rt": 40})


@pytest.mark.parametrize("name", designs.NAMES)
async def test_the_last_input_of_the_largest_design_is_in_reach(name):
    async with using(replace(largest(name), name="Big")) as user:
        await user.press("end")
        assert any(" > " in line for line in user.lines)
        assert "(95%)" in user.screen
