"""A program or a file made with a release keeps working. Later releases add to the record, and take nothing away.

Two releases printed 0.1.0 as their version. Each file here was written by a release's own code.
"""

import json
import shutil
import tomllib
from pathlib import Path

import pytest
from released import surface

import ss_tui
from ss_tui.session.recovery import Recovery
from ss_tui.session.state import Preferences, state_folder
from ss_tui.tui.state.keymap import Keymap

HERE = Path(__file__).parent
RECORDS = {file.stem: json.loads(file.read_text("utf-8")) for file in sorted(HERE.glob("[0-9]*.json"))}

# Since 0.2.0, sensitivity moves a probability by at most a quarter of itself, and spares most of an effect.
CORRECTED = {
    "sensitivity",
    "sensitivity SESSION",
    "sensitivity EVERY_KEY",
    "sensitivity dead-fish",
    "sensitivity virdct-full",
    "sensitivity two-groups",
    "sensitivity two-groups reaches=1",
    "sensitivity jolly-seber occasions=4 ponds=3 pond_sigma=0.02 D=0.05 Sc2=0.6",
}


def recorded(kind):
    return [
        pytest.param(key.removeprefix(f"{kind} "), value, id=f"{release}: {key}")
        for release, record in RECORDS.items()
        for key, value in record.items()
        if key.startswith(f"{kind} ")
    ]


def assert_kept(then, now, where=""):
    """A mapping may gain keys, and a figure may differ by rounding. Nothing else may change."""
    if isinstance(then, dict):
        assert isinstance(now, dict), where
        assert then.keys() <= now.keys(), where
        for key, value in then.items():
            assert_kept(value, now[key], f"{where}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for i, value in enumerate(then):
            assert_kept(value, now[i], f"{where}/{i}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-5, abs=1e-9), where
    else:
        assert now == then, where


def rows_to_compare(question, studies):
    """New parameters and tests may appear only where all are asked for. None stands for every row."""
    if {"--all", "all"}.isdisjoint(question.split()):
        return None
    return {name for study in studies for names in study["rows"].values() for name in names.split()}


def assert_same_table(released, now, may_grow=False):
    assert now["status"] == released["status"]
    assert now["lines"] >= released["lines"] if may_grow else now["lines"] == released["lines"]
    assert now["columns"][: len(released["columns"])] == released["columns"]


def without_corrections(question, released):
    if question.removesuffix(" --no-check") not in CORRECTED:
        return released
    moved = ("pessimistic", "solution", "totals", "rows", "figures", "more_figures")
    return [{key: value for key, value in study.items() if key not in moved} for study in released]


def assert_same_studies(released, now):
    for then, study in zip(released, now, strict=True):
        assert set(then["keys"]) <= set(study["keys"])
        for group in ("row_keys", "inner_keys"):
            for name, keys in then.get(group, {}).items():
                assert set(keys) <= set(study[group][name]), name
        assert_kept({key: value for key, value in then.items() if not key.endswith("keys")}, study)


@pytest.mark.parametrize(("name", "released"), recorded("name"))
def test_a_public_name_takes_the_same_arguments(name, released):
    now = surface.keywords(name)
    assert name in ss_tui.__all__
    assert [argument for argument in now if argument in released] == released
    for _, how_passed, is_required in (argument for argument in now if argument not in released):
        assert (how_passed, is_required) == ("KEYWORD_ONLY", False)


@pytest.mark.parametrize(("name", "released"), recorded("defaults"))
def test_an_argument_keeps_its_default(name, released):
    assert_kept(released, surface.defaults(name))


@pytest.mark.parametrize(("command", "released"), recorded("flags"))
def test_a_command_keeps_its_flags(command, released):
    assert set(released) <= set(surface.flags(command))


@pytest.mark.parametrize(("question", "released"), recorded("ask"))
def test_a_question_gets_the_same_keys_columns_rows_and_status(question, released):
    only = rows_to_compare(question, released["studies"])
    now = surface.answer(question, only)
    assert_same_table(released, now, may_grow=only is not None)
    assert_same_studies(without_corrections(question, released["studies"]), now["studies"])


@pytest.mark.parametrize(("name", "released"), recorded("call"))
def test_a_function_returns_the_same_keys_and_rows(name, released):
    assert_same_studies(without_corrections(name, released), surface.call(name, rows_to_compare(name, released)))


@pytest.mark.parametrize(("question", "released"), recorded("fit"))
def test_a_fit_gives_the_same_estimates_and_saves_the_same_study(question, released):
    now = surface.fitted(question)
    assert_same_table(released, now)
    assert set(released["keys"]) <= set(now["keys"])
    assert_kept(released["facts"], now["facts"])


def test_the_function_fit_returns_what_the_command_printed():
    released = RECORDS["0.1.0-second"]["fit example --by origin --design two-groups --order wild,hatchery"]
    now = ss_tui.fit("example", by="origin", design="two-groups", order=["wild", "hatchery"], given={})
    assert set(released["keys"]) <= set(now)
    assert_kept({key: value for key, value in released["facts"].items() if key != "saved"}, now)


@pytest.mark.parametrize(("question", "released"), recorded("export"))
def test_an_export_writes_the_same_kind_of_file(question, released):
    assert surface.exported(question) == released


@pytest.mark.parametrize(
    ("copy", "session", "source"),
    [
        ("recovery-1.toml", "format-1.toml", (Path("/plans/spring.toml"), 12345)),
        ("recovery-1-every-key.toml", "format-1-every-key.toml", None),
    ],
)
def test_a_recovery_copy_is_offered_whole(copy, session, source):
    recovery = Recovery(pytest.fail)
    recovery.folder.mkdir(parents=True)
    shutil.copy(HERE / copy, recovery.folder / "4242-0a1b2c3d.toml")
    (orphan,) = recovery.orphans()
    orphan.release()
    assert orphan.work.studies == ss_tui.load(HERE / session)
    assert orphan.work.source == source


def preferences_from(name):
    state_folder().mkdir(parents=True)
    shutil.copy(HERE / name, state_folder() / "preferences.json")
    return Preferences()


def test_preferences_are_read():
    preferences = preferences_from("preferences-1.json")
    assert (preferences.get("colours"), preferences.get("curves")) == ("light", "braille")
    assert preferences.recent == [Path("/plans/spring.toml"), Path("/plans/autumn.toml")]


def test_remapped_keys_are_read():
    keymap = Keymap(preferences_from("preferences-1-keys.json").entry("keys"))
    assert [keymap.meaning(key, is_typing=False) for key in ("f5", "ctrl+n")] == ["r", "down"]


@pytest.mark.parametrize("session", sorted(HERE.glob("format-*.toml")), ids=lambda file: file.name)
def test_a_session_that_is_opened_and_saved_loses_nothing(session):
    ss_tui.save("again.toml", ss_tui.load(session))
    assert tomllib.loads(Path("again.toml").read_text("utf-8")) == tomllib.loads(session.read_text("utf-8"))


def test_a_session_with_every_optional_key_opens_whole():
    river, site = ss_tui.load(HERE / "format-1-optional-keys.toml")
    result = ss_tui.analyse(river)
    assert (result["range"], result["examples"], result["sites"]["1"]) == ("replicates", ["R0"], "Lower Granite")
    assert result["inputs"]["SP"] == pytest.approx(0.195)
    assert ss_tui.solve(site)["target"]["assurance"] == 0.8
    ss_tui.save("again.toml", [river, site])
    assert Path("again.toml").read_text() == (HERE / "format-1-optional-keys.toml").read_text()
