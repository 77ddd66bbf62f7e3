import pytest

from ss_tui.report.lettering import Lettering
from ss_tui.report.pages.notes import notes_blocks
from ss_tui.report.text.lines import plain_text


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\u2028"])
def test_paragraphs_and_lines_are_kept(line_end):
    notes = "\nFlow was high.\n \n\nTo do:\n- ask Ana\n- buy tags\n".replace("\n", line_end)
    assert plain_text(notes_blocks(notes), Lettering()) == "Flow was high.\n\nTo do:\n- ask Ana\n- buy tags\n"


def test_no_notes_take_no_room():
    assert notes_blocks(" \n") == []


@pytest.mark.parametrize("piece", ["word ", "x", "a\n", "a\n\n"])
def test_huge_notes_are_cut_short_and_say_so(piece):
    text = plain_text(notes_blocks(piece * 1_000_000), Lettering())
    assert text.count("\n") < 160
    assert "cut short here" in text
