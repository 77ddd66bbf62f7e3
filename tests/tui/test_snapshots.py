from dataclasses import replace

import pytest
from driving import User
from studies import DAM, EXAMPLES, RIVER

import ss_tui
from ss_tui import starters
from ss_tui.planning.solving import check
from ss_tui.report.lettering import Lettering
from ss_tui.tui.app import PlannerApp
from ss_tui.tui.state.workspace import Workspace


@pytest.fixture
def looks_right(snap_compare):
    def compare(studies, keys="", size=(80, 24), ascii=False):
        app = PlannerApp(Workspace(studies), Lettering(ascii))
        return snap_compare(app, terminal_size=size, run_before=lambda pilot: User(pilot).press(keys))

    return compare


def test_welcome(looks_right):
    assert looks_right([])


def test_study(looks_right):
    assert looks_right([starters.lookup(name).study() for name in ("acoustic-smolts", "fish-ladder")])


def test_large_terminal(looks_right):
    assert looks_right([EXAMPLES["dose-response"], RIVER], size=(160, 45))


def test_invalid_cell(looks_right):
    assert looks_right([RIVER], "down '95' enter")


def test_nine_age_classes(looks_right):
    assert looks_right([ss_tui.example("tributary-cohort", config={"ages": 9, "arrays": 3})], "down " * 9)


def test_curves(looks_right):
    assert looks_right([RIVER], "r g '1400' enter space g '1710' enter")


def test_results(looks_right):
    assert looks_right([DAM], "r a")


def test_questions(looks_right):
    assert looks_right([DAM], "t")


def test_target(looks_right, monkeypatch):
    checked = check.checked

    def with_a_steady_figure(*given):
        """The simulated power differs from one NumPy to the next."""
        solution = checked(*given)
        answer = solution.recommended
        return solution._replace(recommended=answer._replace(trial=answer.trial._replace(achieved=0.8)))

    monkeypatch.setattr(check, "checked", with_a_steady_figure)
    assert looks_right([starters.lookup("fish-ladder").study()], "down '80%' enter L '.85*.95' enter t '70%' enter")


def test_dam(looks_right):
    assert looks_right([replace(DAM, target={"se": 0.015}), RIVER], "L '.8' enter")


def test_named_sites(looks_right):
    sites = {"release": "Lewiston", "1": "Lower Granite", "2": "Little Goose", "3": "McNary"}
    assert looks_right([replace(RIVER, sites=sites, target={"cv": 0.03, "parameter": "S_overall"})], "g")


def test_ascii(looks_right):
    assert looks_right([EXAMPLES["virdct-full"]], ascii=True)
