"""The study in the user's own words."""

from dataclasses import replace

import docx
from driving import using
from studies import DAM, RIVER


async def test_it_is_asked_for_before_the_first_report_and_goes_into_it():
    async with using(RIVER) as user:
        await user.press("e enter 'deer' enter 'Mule_deer' enter enter 'State_wildlife' enter")
        await user.press("'Winter_range' enter 'r.docx' enter")
        assert user.study.name == "Winter range"
        assert user.study.about == {"animals": "deer", "species": "Mule deer", "applicant": "State wildlife"}
    assert "deer" in " ".join(paragraph.text for paragraph in docx.Document("r.docx").paragraphs)


async def test_esc_skips_it_and_it_is_not_asked_again():
    async with using(RIVER) as user:
        await user.press("e enter escape")
        assert "Save the report as" in user.screen
        await user.press("escape e enter")
        assert "Save the report as" in user.screen
        assert not user.app.workspace.unsaved


async def test_a_study_that_has_said_is_not_asked_and_can_be_changed_and_undone():
    told = replace(DAM, about={"place": "McNary"})
    async with using(told) as user:
        await user.press("e enter")
        assert "Save the report as" in user.screen
        await user.press("escape : 'applicant' enter down down ctrl+u down 'Us' escape")
        assert user.study.about == {"applicant": "Us"}
        await user.press("u")
        assert user.study == told
