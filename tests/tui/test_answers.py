"""Results, targets, simulation, comparison and exports in the app."""

import json
import re
import sys
from dataclasses import replace
from pathlib import Path

import docx
from driving import using
from studies import DAM, EXAMPLES, RIVER, changed

import ss_tui
from ss_tui.planning.formula.analysis import analyse
from ss_tui.tui.widgets.plotting import why_no_curves


async def test_the_curve_and_the_table_share_a_cursor():
    async with using(RIVER) as user:
        await user.press("r p 'S1' enter g '1400' enter space g '1710' enter")
        assert "bar R0 1,710 ±0.0539 (95%) ±0.0452 (90%)" in user.screen
        assert "pin R0 1,400 ±0.0596" in user.screen
        await user.press("right")
        assert user.app.screen.table.cursor_row == 72
        await user.press("z")
        assert "2,000" not in user.screen
        await user.press("0 p 'S2' enter g '1234' enter")
        assert "2,000" in user.screen
        assert "site 1 to site 2 (S2)" in user.screen
        assert "1,234 0.850" in user.screen
        await user.press("g '5' enter")
        assert "from 1,000 to 2,000" in user.screen


async def test_the_mouse_moves_the_bar_pins_and_zooms():
    async with using(RIVER) as user:
        await user.press("r")
        axis = next(line for line in user.lines if "┬" in line)
        await user.pilot.click(offset=(axis.index("┬"), 6))
        await user.settle()
        assert "pin R0 1,000" in user.screen
        await user.pilot.mouse_down(offset=(21, 6))
        await user.pilot.mouse_up(offset=(49, 6))
        await user.settle()
        assert "2,000" not in user.screen
        await user.press("home")
        await user.click("1,020")
        assert "bar R0 1,020" in user.screen


async def test_a_target_is_solved_applied_checked_and_undone():
    async with using(DAM) as user:
        await user.press("t enter s enter")
        solution = ss_tui.solve(DAM, se=0.015)["solution"]
        assert f"{solution['V1']:,}" in user.screen
        await user.press("a m")
        assert "can be trusted" in user.screen
        await user.press("escape")
        assert user.study.inputs["R2"] == solution["R2"]
        assert "which meets the target of 0.015" in user.screen
        await user.press("u")
        assert (user.study.inputs, user.study.target["standard"]) == (DAM.inputs, 0.96)
        await user.press("'100' enter")
        assert "which misses the target of 0.015" in user.screen


async def test_a_target_is_drawn_on_the_curve_and_power_has_its_own():
    async with using(replace(RIVER, target={"se": 0.03, "null": 0.85})) as user:
        await user.press("r")
        assert "target (SE 0.03, or ±0.0588)" in user.screen
        await user.press("m")
        assert "Power to tell it from 0.85" in user.screen


async def test_a_design_with_tests_shows_and_solves_their_power():
    async with using(EXAMPLES["two-factor"]) as user:
        assert "Power to find: a treatment effect" in user.screen
        await user.press("t j j enter")
        assert user.study.target == {"power": 0.8, "test": "treatment"}
        assert "What to detect A treatment effect" in user.screen


async def test_a_bad_target_is_explained_and_leaves_the_answer():
    async with using(DAM) as user:
        await user.press("t enter '0' enter")
        assert "hw95 must be a number above 0" in user.screen
        await user.press("escape")
        assert "(95%)" in user.screen


async def test_escape_cancels_a_long_simulation():
    study = replace(EXAMPLES["two-factor"], checks={"runs": 10**7})
    async with using(study) as user:
        await user.pilot.press("m")
        await user.pilot.pause()
        assert "Esc cancels" in user.screen
        await user.press("escape")
        assert not user.app.jobs.busy


async def test_guesses_and_comparison():
    designs = [changed(EXAMPLES[name], V1="500:3000") for name in ("virtual-paired-release", "virdct-full")]
    async with using(*designs, changed(DAM, S1=7), size=(100, 40)) as user:
        await user.press("g")
        assert "▄▄▄" in user.screen
        assert "the pessimistic case" in user.screen
        await user.press("escape c")
        for text in ("4,500", "SE against animals", "ViRDCt full (SD)", "Dam passage is left out"):
            assert text in user.screen


async def test_compare_follows_the_parameter_that_each_tab_shows():
    async with using(RIVER, replace(RIVER, name="Copy"), size=(100, 40)) as user:
        await user.press("p 'S2' enter c")
        assert "Upper river survival from site 1 to site 2 0.850" in user.screen
        assert "Copy survival from release to site 2 0.782" in user.screen
        assert "they share no graph" in user.screen


async def test_the_permit_paragraph_is_copied_from_the_target():
    async with using(DAM) as user:
        await user.press("t enter j j '.015' enter P")
        assert user.app.clipboard.startswith("The study will tag 2,824 fish in all. That is 1,086 tagged fish")
        assert "For a permit application" in user.screen


async def test_the_app_writes_a_word_report_and_a_csv_for_excel():
    async with using(replace(DAM, name="Río")) as user:
        await user.press("e enter escape 'r' enter e 'excel' enter 'x' enter")
        assert docx.Document("r.docx").paragraphs[0].text == "Río"
        assert Path("x.csv").read_bytes().startswith(b"\xef\xbb\xbfstudy,")


async def test_curves_say_why_they_are_missing_when_plotext_will_not_load(monkeypatch):
    monkeypatch.setitem(sys.modules, "plotext", None)
    why_no_curves.cache_clear()
    async with using(RIVER) as user:
        await user.press("r")
        assert "No curve can be drawn here, since plotext" in user.screen
        assert "bar R0 1,000" in user.screen
    why_no_curves.cache_clear()


async def test_an_export_asks_before_replacing_and_explains_a_bad_path():
    Path("out.json").write_text("mine")
    async with using(DAM) as user:
        await user.press("e 'json' enter 'nowhere/out' enter")
        assert "does not exist" in user.screen
        await user.press("ctrl+u 'ou' tab enter")
        assert "already exists" in user.screen
        assert Path("out.json").read_text() == "mine"
        await user.press("y")
        assert json.loads(Path("out.json").read_text())["studies"] == [ss_tui.analyse(DAM)]
        await user.press("e 'copy_diagram' enter")
        assert "2,500 ●" in user.app.clipboard


async def test_a_graph_is_exported_as_pinned():
    async with using(RIVER) as user:
        await user.press("r p 'S1' enter g '1400' enter space e 'graph' enter 'g.svg' enter")
        assert "at 1,400: 0.0596" in Path("g.svg").read_text("utf-8")


async def test_an_error_in_a_worker_is_reported_and_the_app_lives(monkeypatch):
    async with using(DAM, faults=1) as user:
        monkeypatch.setattr("ss_tui.tui.widgets.answer.analyse", lambda plan: 1 / 0)
        await user.press("+")
        assert "Something went wrong" in user.screen
        monkeypatch.setattr("ss_tui.tui.widgets.answer.analyse", analyse)
        await user.press("+")
        assert "(95%)" in user.screen


async def test_with_no_range_all_releases_scale_together_in_round_steps():
    async with using(changed(EXAMPLES["ricker"], Rt=260, Rc=130)) as user:
        await user.press("r v v home")
        assert "Rt Rc In all" in user.screen
        assert re.findall(r"(\d+) (\d+) (\d+) 0.920", user.screen)[:2] == [("130", "65", "195"), ("140", "70", "210")]
        await user.press("end")
        assert "520 260 780" in user.screen


async def test_the_results_open_on_half_widths_and_a_goals_own_curve_is_one_key_away():
    async with using(replace(DAM, target={"above": 0.93})) as user:
        await user.press("r")
        assert "Half-width of the interval" in user.screen
        await user.press("m")
        assert "target 0.8" in user.screen


async def test_all_parameters_and_the_inputs_are_those_of_the_chosen_row():
    async with using(RIVER, size=(80, 50)) as user:
        await user.press("r g '1400' enter a")
        assert "at R0 = 1,400" in user.screen
        assert "0.0304" in user.screen
        await user.press("escape i")
        assert f" {1400 * 0.92 * 0.3:.0f} " in user.screen


async def test_compare_says_which_inputs_differ():
    async with using(DAM, replace(changed(DAM, P2=0.8), name="Poor")) as user:
        await user.press("c")
        assert "What differs Dam passage Poor Detection: seen at array 2 (P2) 0.95 0.8 SE against" in user.screen
