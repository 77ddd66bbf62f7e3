import re
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from pytest_textual_snapshot import SVGImageExtension, normalize_svg
from streams import another_stream

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--stream", type=int, default=0, metavar="N", help="draw other random numbers, as another NumPy might"
    )


def pytest_configure(config):
    if stream := config.getoption("--stream"):
        patch = another_stream(stream)
        patch.start()
        config.add_cleanup(patch.stop)


def without_web_fonts(self, data, **_):
    """A snapshot is also the README's screenshot, which should fetch nothing and keep its indents in any viewer."""
    svg = re.sub(r"\s*@font-face \{.*?\}", "", normalize_svg(data), flags=re.DOTALL)
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1)
    return svg.replace("Fira Code, monospace", "DejaVu Sans Mono, Menlo, Consolas, monospace")


SVGImageExtension.serialize = without_web_fonts
SVGImageExtension.dirname = classmethod(lambda cls, *, test_location: str(Path(__file__).parents[1] / "snapshots"))


@pytest.fixture(autouse=True)
def own_surroundings(tmp_path, monkeypatch):
    """Each test has its own working and state folders, and the same kind of terminal."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    for name in ("NO_COLOR", "COLORTERM", "COLORFGBG", "LC_ALL", "LC_CTYPE", "COLUMNS", "LINES"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("LANG", "C.UTF-8")
    monkeypatch.setenv("TERM", "xterm-256color")


@pytest.fixture
def cli(capsys):
    """Runs the command line, and returns its status, output and errors."""
    from ss_tui.cli.main import main

    def run(*words):
        return main([str(word) for word in words]), *capsys.readouterr()

    return run
