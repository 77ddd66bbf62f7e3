"""Site names, fill down, example marks, products, suggestions, folding and the choice of parameter."""

import re
from dataclasses import replace

import pytest
from driving import using
from studies import DAM, EXAMPLES, RIVER, changed

import ss_tui
from ss_tui import starters
from ss_tui.session.format import loads
from ss_tui.study.study import untouched_examples

NAMED = replace(RIVER, sites={"release": "Lewiston", "1": "Granite", "2": "Goose", "3": "McNary"})


async def test_sites_are_named_one_after_another_and_the_names_show():
    async with using(RIVER) as user:
        await user.press("end")
        assert "Names" not in user.screen
        assert "s name sites" in user.screen
        await user.press("s 'Lewiston' enter 'Granite' enter 'Goose' enter 'McNary' enter")
        assert user.study == NAMED
        assert "released at the top R0" in user.screen
        assert "Lewiston Granite Goose McNary" in user.screen
        assert "Granite to Goose S2 0.85" in user.screen


async def test_a_column_of_names_is_pasted_and_stays_text():
    async with using(RIVER) as user:
        await user.press("s")
        await user.paste("007\n{S1} [/b]\n\n" + "鮭" * 60)
        assert user.study.sites == {"release": "007", "1": "{S1} [/b]", "3": "鮭" * 60}
        assert "007 {S1} [/b]" in user.screen


async def test_a_site_is_removed_or_inserted_and_one_undo_takes_it_back():
    async with using(NAMED) as user:
        await user.press("j X")
        assert "> Granite" in user.screen
        await user.press("enter")
        assert user.study.inputs["S1"] == pytest.approx(0.92 * 0.85)
        assert user.study.sites == {"release": "Lewiston", "1": "Goose", "2": "McNary"}
        await user.press("u I 'goose_mcnary' enter")
        assert (user.study.config["reaches"], user.study.sites["4"]) == (4, "McNary")
        await user.press("u")
        assert user.study == NAMED


async def test_fill_down_stops_at_the_end_of_the_block():
    async with using(RIVER) as user:
        await user.press("j f")
        assert user.study == changed(RIVER, S2=0.92)
        assert "Filled 1 cell, S2." in user.screen
        await user.press("u k f")
        assert user.study == RIVER
        assert "nothing below S2" in user.screen


async def test_fill_down_leaves_the_last_sites_product_to_the_user():
    async with using(RIVER) as user:
        await user.press("j j j f")
        assert user.study == changed(RIVER, P2=0.3)
        assert "> Reach site 3" in user.screen


async def test_examples_are_marked_until_they_are_typed_or_confirmed():
    async with using(EXAMPLES["ricker"], size=(80, 40)) as user:
        first, _, _, *rest = untouched_examples(user.study)
        assert user.screen.count("e.g.") == 3 + len(rest)
        await user.press(f"'{user.study.inputs[first]}' enter enter enter y")
        assert user.study.inputs == EXAMPLES["ricker"].inputs
        assert untouched_examples(user.study) == rest
        assert user.screen.count("e.g.") == len(rest)


async def test_inputs_that_more_reaches_bring_are_marked_as_examples():
    async with using(RIVER) as user:
        await user.press("home '2' enter home '4' enter")
        assert untouched_examples(user.study) == ["S3", "P3"]


async def test_a_product_is_kept_as_typed():
    async with using(RIVER) as user:
        await user.press("j j j j j '.65*.3' enter")
        assert user.study.inputs["SP"] == ".65*.3"
        await user.press("k enter end '5' enter k")
        assert "SP .65*.35" in user.screen


@pytest.mark.parametrize(
    ("typed", "mended"), [("95", 0.95), ("65*.3", "0.65*.3"), (".5:95", "0.5:0.95"), (".9:.5", "0.5:0.9")]
)
async def test_y_takes_the_suggestion(typed, mended):
    async with using(DAM) as user:
        await user.press(f"j j j '{typed}' enter")
        assert "y use 0." in user.screen
        await user.press("y")
        assert user.study == changed(DAM, Sdam=mended)


async def test_suggestions_are_taken_in_the_target_in_a_prompt_and_for_misspelt_keys():
    text = 'format = 1\n[[study]]\ndesign = "rickr"\nnmae = "Weir"\n[study.inputs]\nRtt = 40\nlinkk = true'
    async with using(replace(DAM, target={"power": 80, "null": 0.9}), *loads(text)) as user:
        await user.press("t y escape g m '10' enter tab")
        assert (user.study.target["power"], user.study.checks["margin"]) == (0.8, 0.1)
        await user.press("escape ] y y y y")
        assert user.study == ss_tui.Study("ricker", name="Weir", config={"link": True}, inputs={"Rt": 40})


async def test_y_takes_a_goal_that_was_meant_as_a_percentage():
    async with using(DAM) as user:
        await user.press("t enter j j j '10' enter")
        assert "y use 10%" in user.screen
        await user.press("y")
        assert user.study.target["cv"] == 0.1


async def test_a_percentage_of_a_population_is_not_taken_for_a_fraction_of_an_animal():
    async with using(changed(EXAMPLES["closed-population"], N=3000)) as user:
        await user.press("t enter")
        assert "> Within ± this share of it" in user.screen
        await user.press("k '20%' enter")
        assert "Did you mean 600 (20% of 3,000)?" in user.screen
        await user.press("y")
        assert user.study.target["hw95"] == 600


async def test_a_scrolled_diagram_shows_no_half_of_a_number():
    study = ss_tui.example("single-release", config={"reaches": 9}, inputs={f"S{i}": 0.88 for i in range(1, 9)})
    async with using(study) as user:
        for _ in range(17):
            await user.press("j")
            assert set(re.findall(r"[\d.,]{2,}", user.lines[3])) <= {"0.88", "1,000", "0.6"}


async def test_a_study_opens_on_the_featured_parameter_unless_its_target_names_one():
    async with using(RIVER, replace(RIVER, target={"parameter": "S2"})) as user:
        workspace = user.app.workspace
        assert workspace.parameter(workspace.checked.plan) == "S_overall"
        await user.press("]")
        assert workspace.parameter(workspace.checked.plan) == "S2"


async def test_a_span_is_chosen_by_its_two_ends():
    sites = {"1": "Granite", "3": "McNary"}
    async with using(replace(ss_tui.example("single-release", config={"reaches": 5}), sites=sites)) as user:
        await user.press("p")
        assert "release to Granite S1" in user.screen
        assert "S1to3" not in user.screen
        await user.press("'span' enter 'granite' enter 'mcnary' enter")
        assert any("Granite to McNary" in line and "±" in line for line in user.lines)


async def test_the_cursor_stays_on_a_refused_value():
    async with using(RIVER) as user:
        await user.send("j", "80\r")
        assert "Did you mean 0.8" in user.lines[user.lines.index(next(x for x in user.lines if "80!" in x)) + 1]
        await user.send("0.8\r")
        assert user.study == changed(RIVER, S1=0.8)


async def test_a_burst_of_lines_goes_on_past_a_refused_value():
    async with using(RIVER) as user:
        await user.send("j", "80\r0.7\r")
        assert user.study == changed(RIVER, S1=80, S2=0.7)


async def test_a_clash_that_a_later_value_can_mend_does_not_hold_the_cursor():
    async with using(ss_tui.example("tributary-cohort", config={"ages": 3}, inputs={"pi1": 0.2, "pi2": 0.6})) as user:
        await user.send("jjjj", ".7\r", ".1\r")
        assert (user.study.inputs["pi1"], user.study.inputs["pi2"]) == (0.7, 0.1)


async def test_options_at_their_default_are_folded_and_out_of_the_diagram():
    async with using(changed(RIVER, R1=0), size=(80, 50)) as user:
        assert "takes out 0.05" in user.screen
        assert ("D1 0.05" in user.screen, "D2" in user.screen, "R1" in user.screen) == (True, False, False)
        await user.press("end enter")
        await user.click("added at site 2")
        await user.press("'40' enter M")
        assert ("R2 40" in user.screen, "add 40" in user.screen, "R1" in user.screen) == (True, True, False)


async def test_a_value_set_back_to_its_default_does_not_vanish_under_the_cursor():
    async with using(RIVER, size=(80, 40)) as user:
        await user.click("Barged")
        await user.press("'0' enter '.1' enter")
        assert user.study == changed(RIVER, D1=0.1)


@pytest.mark.parametrize("starter", starters.catalogue(), ids=lambda starter: starter.name)
async def test_every_input_of_a_starter_is_in_sight_at_80x24(starter):
    async with using(starter.study()) as user:
        inputs = [cell for cell in user.app.screen.grid().cells if cell.is_example]
        assert user.screen.count("e.g.") + sum(line.count("~") for line in user.lines[:-2]) == len(inputs)


async def test_a_long_river_with_named_sites_fits_the_diagram():
    sites = dict(enumerate(["Lower Granite", "Little Goose", "Lower Monumental", "Bonneville Dam"], 1))
    study = ss_tui.example("single-release", config={"reaches": 4}, inputs={"S1": 0.9699491, "P3": 0.9974849})
    async with using(replace(study, sites=sites)) as user:
        diagram = " ".join(user.lines[2:5])
        assert all(text in diagram for text in ("[4]", " 0.97 ", "sees 0.997", "Bonneville"))
        assert "›" not in diagram


async def test_typing_down_the_inputs_passes_over_a_linked_release():
    async with using(DAM) as user:
        assert "released at array 1 R3 as many" in user.screen
        await user.press("'900' enter '800' enter '.9' enter home f")
        assert user.study == changed(DAM, V1=900, R2=900, Sdam=0.9)


async def test_an_error_is_typed_with_its_guess_shown_and_dropped_with_a_note():
    async with using(RIVER) as user:
        await user.press("j '0.9+-0.03' enter")
        assert (user.study.inputs["S1"], user.study.errors) == (0.9, {"S1": 0.03})
        assert "S1 0.9 ±0.03" in user.screen
        await user.press("k enter end backspace '4' enter")
        assert user.study.errors == {"S1": 0.04}
        await user.press("k '.8' enter")
        assert user.study == changed(RIVER, S1=0.8)
        assert "The standard error of S1 is dropped" in user.screen


async def test_a_bad_error_is_refused_at_its_cell():
    async with using(RIVER) as user:
        await user.press("j '0.9±x' enter")
        assert "S1 0.9!±x" in user.screen
        assert "The error of S1 must be" in user.screen
        await user.press("'.9' enter")
        assert user.study == changed(RIVER, S1=0.9)


async def test_losses_are_one_key_away_and_then_show_in_the_diagram_and_the_tags():
    async with using(ss_tui.Study("single-site", inputs={"R": 100, "SP": 0.8}, target={"above": 0.7})) as user:
        assert "Tag 119 " in user.screen
        assert "No losses are allowed for: press L" in user.screen
        await user.press("L '.85*.95' enter")
        assert "Tag 148 " in user.screen
        assert "80.75% take part" in user.screen
        assert "No losses" not in user.screen


async def test_a_dam_study_asks_in_the_open_what_share_arrive():
    async with using(DAM) as user:
        assert any(line.startswith(" Field ") for line in user.lines)
        assert "More must be tagged upstream: press L" in user.screen
        await user.press("L '.8' enter")
        assert user.study == changed(DAM, usable_V1=0.8)


@pytest.mark.parametrize("last_share", ["'15%' enter", "'.14' enter", "enter"])
async def test_the_last_share_has_its_turn_so_that_survivals_stay_in_their_column(last_share):
    async with using(starters.lookup("dam-routes").study()) as user:
        await user.press(f"down down down down '60%' enter '25%' enter {last_share} '.15' enter '.97' enter '.9' enter")
        assert [user.study.inputs[name] for name in ("psi1", "psi2", "S1", "S2", "S3")] == [0.6, 0.25, 0.15, 0.97, 0.9]
        assert "psi3" not in user.study.inputs


@pytest.mark.parametrize("typed", ["20%", ".98"])
async def test_shares_that_do_not_add_up_are_refused_at_the_last(typed):
    async with using(starters.lookup("dam-routes").study()) as user:
        await user.press(f"down down down down '60%' enter '25%' enter '{typed}' enter")
        assert "The other shares leave 0.15." in user.screen
        assert "> Turbines" in user.screen
        assert user.study.inputs["S1"] == 0.96


async def test_a_test_that_does_not_suit_the_goal_is_not_said_to_be_missing():
    async with using(replace(EXAMPLES["dose-response"], target={"se": 0.05, "test": "trend"}), size=(120, 40)) as user:
        assert "A test has a power" in user.screen


async def test_a_warning_is_not_cut_short_to_make_room_for_a_hint():
    async with using(starters.lookup("electrofishing").study()) as user:
        await user.press("down '10%' enter")
        assert "! Small count" in user.screen
        assert "a applies that" not in user.screen


async def test_one_number_too_many_says_what_it_replaced():
    async with using(starters.lookup("pit-smolts").study()) as user:
        await user.press("end up '.85' enter")
        assert "replaced" not in user.screen
        await user.press("'.3' enter")
        assert "That replaced 0.85 in SP, the last input. For both, type 0.85*.3." in user.screen


async def test_a_number_typed_on_a_linked_release_becomes_its_own():
    async with using(starters.lookup("tanks").study()) as user:
        await user.press("down '60' enter")
        assert (user.study.inputs["Ra"], user.study.inputs["Rb"], user.study.config["link"]) == (40, 60, False)


async def test_a_target_down_the_river_follows_the_sites_there_and_back():
    async with using(starters.lookup("pit-smolts").study()) as user:
        await user.press("up '2' enter")
        assert user.study.target["parameter"] == "S1"
        assert "Tag " in user.screen
        for reaches in "45":
            await user.press(f"home '{reaches}' enter")
            assert user.study.target["parameter"] == "S_overall"


async def test_a_target_whose_reach_has_gone_says_so_and_is_kept():
    study = starters.lookup("pit-smolts").study()
    async with using(replace(study, target={"hw95": 0.05, "parameter": "S2"})) as user:
        await user.press("up '2' enter")
        assert "This study has no S2. Press t to choose again." in user.screen
        await user.press("home '3' enter")
        assert user.study.target["parameter"] == "S2"


async def test_unequal_prices_point_to_the_cheapest_mix():
    async with using(
        replace(starters.lookup("angler-returns").study(), costs={"R1": 2, "Rr": 50}), size=(100, 40)
    ) as user:
        await user.press("t")
        assert "m may find a cheaper mix" in user.screen
        await user.press("m")
        assert "may find a cheaper mix" not in user.screen
