from dataclasses import replace
from pathlib import Path

import matplotlib
import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager

import ss_tui
from ss_tui.report.exports import report_export
from ss_tui.report.figures.drawing import drawing


def test_a_font_installed_after_the_first_export_is_used(monkeypatch):
    name = "WenQuanYi Zen Hei"
    monkeypatch.setattr(font_manager, "X11FontDirectories", [str(Path.cwd())])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    with drawing():
        pass
    font = TTFont(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSansDisplay.ttf"))
    for record in font["name"].names:
        record.string = name
    font.save("new.ttf")
    Path("broken.ttf").write_text("not a font")
    with drawing():
        assert name in matplotlib.rcParams["font.family"]
    assert str(Path("new.ttf").absolute()) in {font.fname for font in font_manager.fontManager.ttflist}


@pytest.mark.parametrize(
    ("flag", "file", "is_warned"),
    [
        ("--graph", "g.png", True),
        ("--graph", "g.svg", False),
        ("--diagram", "d.pdf", True),
        ("--diagram", "d.txt", False),
        ("--report", "r.pdf", True),
        ("--report", "r.docx", True),
    ],
)
def test_a_name_that_no_font_can_draw_gets_a_warning(cli, monkeypatch, flag, file, is_warned):
    monkeypatch.setattr("ss_tui.report.figures.drawing._WIDE_SCRIPTS", ())
    ss_tui.save("s.toml", [replace(ss_tui.example("single-site"), name="Жλ 上流", sites={"1": "上流"})])
    status, _, errors = cli("export", "s.toml", flag, file)
    assert (status, Path(file).exists()) == (0, True)
    assert (f"{file}: No font here can draw 上 流, so they show as boxes. Install" in errors) == is_warned


def test_only_the_letters_that_we_draw_count(monkeypatch):
    monkeypatch.setattr("ss_tui.report.figures.drawing._WIDE_SCRIPTS", ())
    study = replace(ss_tui.example("single-site"), name="Жλ", notes="ก")
    assert report_export([study]).save(Path("r.docx")) == ()
    (warning,) = report_export([study]).save(Path("r.pdf"))
    assert "can draw ก," in warning
    assert "CJK" not in warning
