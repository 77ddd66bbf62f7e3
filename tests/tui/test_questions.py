"""One question at a time, and its answer on the study screen."""

import threading
from dataclasses import replace

import pytest
from driving import using
from studies import DAM, EXAMPLES, RIVER, changed

import ss_tui
from ss_tui.planning.solving import check
from ss_tui.study.checking import require
from ss_tui.tui.state import questions
from ss_tui.tui.state.questions import question_of, questions_for

COLLARS = ss_tui.Study("single-site", inputs={"R": 50, "SP": 0.8}, about={"animals": "deer"})
TITLES = [question.title for question in (questions.MARGIN, questions.LEVEL, questions.DIFFERENCE, questions.STANDARD)]


def brightest(user):
    style = user.app.look.style("answer")
    strips = user.app.screen._compositor.render_strips()
    return "".join(
        part.text for strip in strips for part in strip if part.style and part.style.bgcolor == style.bgcolor
    )


@pytest.mark.parametrize(
    ("design", "offered"),
    [
        ("single-release", [True, True, False, True]),
        ("closed-population", [True, True, False, False]),
        ("two-groups", [True, False, True, False]),
        ("ricker", [True, True, True, True]),
    ],
)
async def test_only_the_questions_that_suit_are_offered(design, offered):
    async with using(EXAMPLES[design]) as user:
        await user.press("t")
        assert [title in user.screen for title in TITLES] == offered


@pytest.mark.parametrize(
    ("target", "question", "shown"),
    [
        ({"hw90": 0.02}, questions.MARGIN, "Within ±, at 90% 0.02"),
        ({"above": 0.93}, questions.LEVEL, "Chance of showing it 80%"),
        ({"power": 0.9, "alpha": 0.1}, questions.DIFFERENCE, "Chance of a false alarm 10%"),
        ({"se": 0.015, "standard": 0.93}, questions.STANDARD, "Estimate at least 0.93"),
        ({"budget": 5000}, questions.BUDGET, "Budget 5,000"),
    ],
)
async def test_a_saved_target_opens_on_its_own_question_with_all_its_values(target, question, shown):
    async with using(replace(DAM, target=target)) as user:
        await user.press("t")
        assert question.title in user.screen
        assert shown in user.screen
        assert ("Standard error" in user.screen) == (question in (questions.MARGIN, questions.STANDARD))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_question_that_is_offered_leaves_a_sound_study(name):
    plan = require(replace(EXAMPLES[name], target={"cv": 0.2, "assurance": 0.8}))
    for question in questions_for(plan, plan.headline):
        asked = require(questions.asked(plan, question, plan.headline))
        assert question.covers(asked.study)
        assert question_of(asked) in (question, None)


async def test_another_question_drops_the_last_ones_values_and_undo_brings_both_back():
    study = replace(COLLARS, target={"hw95": 0.08})
    async with using(study) as user:
        await user.press("t t j enter '70%' enter '90%' enter")
        assert user.study.target == {"above": 0.7, "power": 0.9, "parameter": "SP"}
        await user.press("u u u")
        assert user.study == study
        assert questions.MARGIN.title in user.screen


async def test_the_parameter_is_chosen_in_words():
    async with using(replace(RIVER, sites={"1": "Weir"})) as user:
        await user.press("t enter '5%' enter k enter 'release_to_weir' enter")
        assert "What to estimate Survival from release to Weir" in user.screen
        assert user.study.target == {"hw95": 0.05, "parameter": "S1"}


async def test_a_budget_has_no_answer_until_it_has_a_price_for_each_release_in_use():
    async with using(changed(RIVER, R0=1000, R2=50)) as user:
        await user.press("t end enter '60000' enter")
        assert "> Price of one tag" in user.screen
        await user.press("a escape")
        assert "A budget needs the price of one tag" in user.screen
        assert (brightest(user), user.study.inputs["R0"]) == ("", 1000)
        await user.press("t j '230' enter a")
        assert user.study.costs == {"R0": 230, "R2": 230}
        assert user.study.inputs["R0"] + user.study.inputs["R2"] == 60_000 // 230


async def test_the_recommendation_is_brightest_until_it_is_applied():
    study = replace(COLLARS, target={"se": 0.02})
    async with using(study) as user:
        assert "400" in brightest(user)  # 0.8 * 0.2 / 0.02**2
        assert "50 deer give 0.800 ± 0.111 (95%), SE 0.0566, which misses the target of 0.02." in user.screen
        await user.press("a")
        assert (user.study.inputs["R"], brightest(user)) == (400, "")
        assert "which meets the target of 0.02" in user.screen
        await user.press("u")
        assert user.study == study


async def test_an_answer_is_marked_while_it_is_checked_and_is_never_stale(monkeypatch):
    may_finish, checked = threading.Event(), check.checked
    async with using(replace(COLLARS, target={"se": 0.02})) as user:
        monkeypatch.setattr(check, "checked", lambda *given: may_finish.wait(30) and checked(*given))
        await user.pilot.press("down", ".", "5", "enter")
        while "being checked" not in user.screen:
            await user.pilot.pause()
        assert ("625" in user.screen, "400" in user.screen, brightest(user)) == (True, False, "")
        may_finish.set()
        await user.settle()
        assert "625" in brightest(user)


async def test_with_no_target_three_estimates_show_in_words_and_survival_says_why_it_stops_short():
    async with using(replace(RIVER, sites={"2": "Goose", "3": "McNary"})) as user:
        assert sum("Survival from" in line and "SE 0.0" in line for line in user.lines) == 3
        assert "Survival past Goose needs another site below McNary." in user.screen
        await user.press("p 'S1' enter")
        assert "needs another site" not in user.screen


async def test_an_untouched_example_makes_way_for_a_typed_value():
    async with using(EXAMPLES["closed-population"]) as user:
        await user.press("'500' enter t enter '20%' enter")
        assert brightest(user)


async def test_where_unseen_losses_bar_the_target_a_test_group_is_offered_and_applied():
    async with using(replace(changed(COLLARS, lost=0.1), target={"se": 0.03})) as user:
        assert "hold back" in brightest(user)
        assert "the estimate reads 0.080 low" in user.screen  # 0.8 * 0.1
        await user.press("a")
        assert user.study.inputs["Rtest"] >= 10
