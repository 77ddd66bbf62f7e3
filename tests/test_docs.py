"""The manual's commands and examples, run as written."""

import doctest
import re
import shlex
from functools import partial
from pathlib import Path

import pytest
from streams import another_stream

from ss_tui.model import designs
from ss_tui.session.format import loads
from ss_tui.study.checking import require

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text("utf-8"), re.DOTALL)


def figures_for(line, output):
    """The figures of each place in the output that has this line's words."""
    pattern = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, " ".join(line.split()))))
    matches = re.finditer(pattern, " ".join(output.split()))
    return [[float(figure.replace(",", "")) for figure in match.groups()] for match in matches]


def differs_by_chance(line, output, run):
    """A figure may be a little off only where other random numbers change it, as another NumPy's would."""
    (shown,) = figures_for(line, line)
    printed = figures_for(line, output)
    if not any(figures == pytest.approx(shown, rel=0.05) for figures in printed):
        return False
    for stream in range(1, 9):
        with another_stream(stream):
            if figures_for(line, run()[1]) != printed:
                return True
    return False


@pytest.mark.parametrize(
    ("command", "line", "is_allowed"),
    [
        ("solve single-site --se 0.02", "Tag 601 animals", False),
        ("solve single-site --standard 0.55 --assurance 0.8", "tag 700 animals", False),
        ("simulate single-site --format csv", "0.6,0.0155,0.6,0.0155", True),
    ],
)
def test_only_a_simulated_figure_may_be_off_and_only_a_little(cli, command, line, is_allowed):
    run = partial(cli, *command.split())
    assert differs_by_chance(line, run()[1], run) == is_allowed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_commands_print_what_the_page_shows(cli, page):
    for example in "".join(blocks(page, "console")).split("$ ss-tui ")[1:]:
        command, *shown = example.splitlines()
        status, output, errors = cli(*shlex.split(command))
        assert status == 0, errors
        for line in shown:
            if " ".join(line.split()) not in " ".join(output.split()):
                assert differs_by_chance(line, output, partial(cli, *shlex.split(command))), (command, line, output)


def test_the_python_example():
    (text,) = blocks("python.md", "pycon")
    failed, attempted = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert attempted
    assert not failed


def test_the_session_example():
    (study,) = loads(*blocks("sessions.md", "toml"))
    assert require(study).target.goal == ("se", 0.03)


def test_ci_calls_the_readmes_test_command():
    (command,) = (block.strip() for block in blocks("README.md", "sh") if "pytest" in block)
    assert command in (ROOT / ".ci/run").read_text()


def test_the_screenshot_is_the_current_snapshot():
    assert (ROOT / "docs/screenshot.svg").read_bytes() == (ROOT / "snapshots/test_study.svg").read_bytes()


def test_links_lead_somewhere():
    links = [(path, link) for path in PAGES.values() for link in re.findall(r"\]\(([^)#]+)", path.read_text("utf-8"))]
    assert links
    assert [link for path, link in links if not (path.parent / link).exists()] == []


@pytest.mark.parametrize("page", ["designs.md", "methods.md"])
def test_every_design_is_covered(page):
    assert [name for name in designs.NAMES if f"`{name}`" not in PAGES[page].read_text("utf-8")] == []
