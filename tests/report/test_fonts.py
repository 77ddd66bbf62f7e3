from pathlib import Path

import matplotlib
from fontTools.ttLib import TTFont
from matplotlib import font_manager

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
