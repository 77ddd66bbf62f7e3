"""Choosing a design, on the welcome screen and in the sidebar."""

import pytest
from driving import using
from studies import DAM

from ss_tui.model import designs
from ss_tui.model.design import QUESTIONS
from ss_tui.tui.state.design_search import matches


@pytest.mark.parametrize(
    ("typed", "best"),
    [
        ("balloon", "ricker"),
        ("spillway", "paired-release"),
        ("transport", "ricker"),
        ("banding", "multi-year"),
        ("Petersen", "closed-population"),
        ("smolt trap", "closed-population"),
        ("hatchery", "two-groups"),
        ("balloons through a turbine", "ricker"),
        ("Peterson", "closed-population"),
        ("hatch", "two-groups"),
    ],
)
def test_a_biologists_word_finds_its_design_first(typed, best):
    assert matches(typed)[0].name == best


def test_every_design_is_found_first_by_its_title_and_its_name():
    for design in designs.catalogue():
        assert matches(design.title)[0] is design
        assert matches(design.name)[0] is design


async def test_the_welcome_screen_leads_with_questions():
    async with using() as user:
        assert all(question in user.screen for question in QUESTIONS)
        assert "Ricker" not in user.screen
        await user.press("down enter")
        assert "Ricker" in user.screen
        await user.press("escape")
        assert "Ricker" not in user.screen
        await user.press("up enter enter")
        assert user.study.design == "single-release"


async def test_each_question_shows_its_designs_whole_at_80_by_24():
    async with using() as user:
        for question in QUESTIONS:
            await user.click(question)
            for design in designs.catalogue():
                assert (f"{design.title} {design.summary}" in user.screen) == (design.family == question)
            assert "▼" not in user.screen


async def test_a_search_takes_letters_as_text_and_enter_opens_the_best_match():
    async with using() as user:
        await user.press("/ 'qjkq' enter")
        assert "Nothing matches" in user.screen
        await user.press("escape")
        assert QUESTIONS[0] in user.screen
        await user.press("/ 'balloon' enter")
        assert user.study.design == "ricker"
        await user.press("n /")
        await user.paste("smolt trap")
        await user.press("enter")
        assert user.study.design == "closed-population"


@pytest.mark.parametrize(("size", "shows_all"), [((80, 24), False), ((160, 45), True)])
async def test_the_sidebar_fits_and_opens_at_the_studys_design(size, shows_all):
    async with using(DAM, size=size) as user:
        await user.press("n")
        sidebar = [line[:20].strip() for line in user.lines]
        assert "> Virtual paired" in sidebar
        assert ("Closed population" in sidebar) == shows_all
        assert not any(line.endswith(("…", "▼")) for line in sidebar)
        await user.press("down enter")
        assert user.study.design == "ricker"
