import errno
import os
import re
import stat
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import DAM, RIVER

import ss_tui
from ss_tui import InputError, Study
from ss_tui.model import designs
from ss_tui.session.files import open_session, save_session
from ss_tui.session.format import dumps, loads
from ss_tui.session.text import decode
from ss_tui.study.checking import check

FORMAT_1 = Path(__file__).parents[1] / "released" / "format-1.toml"
CLEAN = FORMAT_1.read_text("utf-8")
PLAN = Path("plan.toml")


def read(data):
    return loads(decode(data if isinstance(data, bytes) else data.encode()))


def problems(body, design="single-release"):
    (study,) = read(f'format = 1\n[[study]]\ndesign = "{design}"\n{body}')
    return " ".join(problem.message for problem in check(study).problems)


def test_format_1_opens_whole():
    finished, unfinished = ss_tui.load(FORMAT_1)
    assert finished == Study(
        "paired-release",
        name="Tailrace, año 2",
        notes="Two lines\nof notes",
        config={"reaches": 3, "replicates": 2, "link": True},
        inputs={
            "Rt": "800:1600",
            "St": 0.9,
            "Sc": 0.85,
            "S2": 0.8,
            "P1": 0.5,
            "P2": 0.45,
            "SP": 0.7,
            "D1": 0.1,
            "sigma": 0.01,
        },
        target={"se": 0.02, "parameter": "St", "cheapest": True, "standard": 0.88},
        costs={"Rt": 2.5},
        checks={"runs": 500, "seed": 3, "margin": 0.1},
    )
    assert not check(finished).problems
    assert {problem.key for problem in check(unfinished).problems} == {"Rt", "Rc", "St", "Sc", "P"}


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        *(CLEAN.encode(encoding) for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        CLEAN.replace(" = ", "\u00a0=\u00a0").encode(),
        CLEAN.replace("Rt =", "RT =").replace("paired-release", "Paired Release").replace("design", "Design").encode(),
        CLEAN.replace('"1.000"', "1.000").encode(),
    ],
    ids=range(11),
)
def test_files_as_people_save_them_read_like_clean_ones(data):
    assert read(data) == read(CLEAN)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (CLEAN.encode("cp1252"), "Line 4 is not UTF-8 text. Save the file as UTF-8"),
        (CLEAN.replace("St = 0.9", "St = .9"), r"Line 15 cannot be read: St = \.9\nWrite a 0"),
        (CLEAN.replace('"800:1600"', "1,000"), "Leave out the separator"),
        (CLEAN.replace('"800:1600"', "800:1600"), "Put a range in quotes"),
        (CLEAN.replace('"ricker"', "\u201cricker\u201d"), "curly quotes"),
        (CLEAN.replace("St = 0.9", "St = 90%"), "Put the value in quotes"),
        (CLEAN.replace("Sc = 0.85", "St = 0.85"), "given twice"),
        (CLEAN.replace("format = 1", "format = 2"), "format 2.*Upgrade"),
        (CLEAN.replace("format = 1", ""), "format = 1"),
        ("format = 1\n[[studies]]", "Did you mean study"),
        (b"#" * (5 * 2**20 + 1), "limit of 5 MB"),
        ("format = 1\n" + "[[study]]\n" * 501, "at most 500 studies"),
        ("format = 1\nx = " + "[" * 100_000, "nested more than 20"),
        ("format = 1\n" + "a." * 100_000 + "a = 1", "nested more than 20"),
        ("format = " + "9" * 100_000, "thousands of digits"),
    ],
    ids=range(15),
)
def test_an_unreadable_file_names_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("", "R0 is missing"),
        ("[study.inputs]\nRO = 1", "Did you mean R0?"),
        ("[study.inputs]\nS3 = 0.9", "reaches = 2 is too small for S3"),
        ("[study.inputs]\nR0 = 1\nr0 = 2", "R0 is given twice"),
        ("[study.inputs]\nreaches = 3", "belongs under [study.config]"),
        ('[study.inputs]\nR0 = "1:2"\nS1 = "0.1:0.2"', "Only one input may have a range"),
        ("[study.config]\nreaches = 31", "from 2 to 30"),
        ('nmae = "x"', "Did you mean name?"),
        ("inputs = 5", "inputs must be given once, as a table"),
    ],
)
def test_a_bad_study_names_the_cause(body, message):
    assert message in problems(body)


def test_what_is_not_understood_survives_a_save():
    studies = read('format = 1\n[[study]]\ndesign = "future"\nowner = {who = "us", since = 1.5}\n[study.inputs]\nQ = 7')
    assert read(dumps(studies)) == studies
    assert "since = 1.5" in dumps(studies)


_TEXT = st.text(max_size=12)
_VALUES = st.one_of(
    _TEXT,
    st.integers(),
    st.floats(),
    st.booleans(),
    st.lists(st.integers(), max_size=3),
    st.from_regex(r"[0-9.,:e%-]{1,8}", fullmatch=True),
)
_TABLES = st.dictionaries(
    st.one_of(_TEXT, st.sampled_from(["R0", "r0", "S1", "reaches", "se", "runs"])), _VALUES, max_size=4
)
_STUDIES = st.builds(
    Study,
    st.one_of(st.sampled_from(designs.NAMES), _TEXT),
    name=_TEXT,
    notes=_TEXT,
    config=_TABLES,
    inputs=_TABLES,
    target=_TABLES,
    costs=_TABLES,
    checks=_TABLES,
)


@settings(max_examples=150)
@given(st.lists(_STUDIES, max_size=3))
def test_any_study_saves_and_loads_back_equal(studies):
    loaded = read(dumps(studies))
    assert loaded == studies
    assert [check(study).problems for study in loaded] == [check(study).problems for study in studies]


@settings(max_examples=400)
@given(
    st.integers(0, len(CLEAN)),
    st.integers(0, 600),
    st.one_of(st.binary(max_size=20), st.text("[]{}=.,\"'#\n1ae-", max_size=8).map(str.encode)),
)
def test_any_bytes_give_a_session_or_a_clear_error(start, cut, inserted):
    data = CLEAN.encode()
    try:
        studies = read(data[:start] + inserted + data[start + cut :])
    except InputError as error:
        assert re.match(r"Line \d+ |.*(format|session|study)", str(error))
    else:
        assert all(problems or plan for problems, plan in map(check, studies))
        assert read(dumps(studies)) == studies


def test_a_save_follows_a_symlink_and_keeps_the_mode():
    ss_tui.save("real.toml", [RIVER])
    os.chmod("real.toml", 0o640)
    PLAN.symlink_to("real.toml")
    ss_tui.save(PLAN, [DAM])
    assert PLAN.is_symlink()
    assert ss_tui.load("real.toml") == [DAM]
    assert stat.S_IMODE(PLAN.stat().st_mode) == 0o640


def test_comments_are_backed_up_and_no_backup_is_replaced():
    for remark in ("first", "second"):
        PLAN.write_text(f"# {remark}\n{CLEAN}", "utf-8")
        assert save_session(PLAN, [Study("ricker", name="Tank #2")]).backup.read_text("utf-8").startswith(f"# {remark}")
    assert Path("plan.toml.bak").read_text("utf-8").startswith("# first")
    assert save_session(PLAN, [RIVER]).backup is None


def test_a_newer_file_is_never_overwritten():
    PLAN.write_text("format = 2")
    with pytest.raises(InputError, match="newer"):
        ss_tui.save(PLAN, [RIVER])
    assert PLAN.read_text() == "format = 2"


@pytest.mark.parametrize(("code", "message"), [(errno.ENOSPC, "disk is full"), (errno.EACCES, "read-only")])
def test_a_failed_save_leaves_the_old_file_whole(monkeypatch, code, message):
    def fail(descriptor):
        raise OSError(code, os.strerror(code))

    ss_tui.save(PLAN, [RIVER])
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match=message):
        ss_tui.save(PLAN, [DAM])
    assert ss_tui.load(PLAN) == [RIVER]
    assert os.listdir() == ["plan.toml"]


def test_a_change_on_disk_is_noticed():
    ss_tui.save(PLAN, [RIVER])
    source = open_session(PLAN)[1]
    assert not source.changed_on_disk()
    ss_tui.save(PLAN, [DAM])
    assert source.changed_on_disk()
