import csv
import io
import json
import pickle
import resource
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from studies import DAM, EXAMPLES, RIVER, changed

import ss_tui
from ss_tui.model import designs

PROGRAM = [sys.executable, "-m", "ss_tui"]


@pytest.fixture(autouse=True)
def session():
    ss_tui.save("plan.toml", [RIVER, DAM])


def studies_in(output):
    return json.loads(output)["studies"]


def test_json_has_the_promised_keys(cli):
    def first(*words):
        return studies_in(cli(*words, "--format", "json")[1])[0]

    run = first("run", "plan.toml", "--null", "0.8", "--standard", "90%")
    assert run.keys() >= {"name", "design", "config", "inputs", "warnings", "range", "results", "tests"}
    assert run["results"][0].keys() >= {
        "parameter",
        "x",
        "value",
        "se",
        "hw95",
        "hw90",
        "power",
        "meets_standard",
    }
    assert (run["range"], run["inputs"]["R0"], len(run["results"])) == ("R0", "1000:2000", 303)
    assert first("solve", "ricker", "--power", "0.8", "--null", "1").keys() >= {
        "parameter",
        "solution",
        "se",
        "hw95",
        "hw90",
        "power",
        "animals",
        "cost",
    }
    simulated = first("simulate", "dose-response", "--runs", "20", "--seed", "0")
    assert (simulated["runs"], simulated["seed"]) == (20, 0)
    assert simulated["results"][0].keys() >= {
        "parameter",
        "value",
        "se",
        "mean",
        "sd",
        "coverage95",
        "failed",
    }
    assert simulated["tests"][0].keys() >= {"test", "power", "rejected"}


@pytest.mark.parametrize("name", designs.NAMES)
def test_every_command_works_for_every_design(cli, name):
    assert cli("new", name, "--output", "new.toml")[0] == 0
    assert ss_tui.load("new.toml")[0].inputs.items() >= EXAMPLES[name].inputs.items()
    assert "It assumes that" in cli("designs", name)[1]
    for command in (
        ["run"],
        ["solve", "--cv", "0.2"],
        ["simulate", "--runs", "50"],
        ["sensitivity"],
        ["compare"],
    ):
        status, text, _ = cli(*command, "new.toml", "--ascii")
        assert status == 0
        assert text.isascii()
        assert " nan" not in text
        header, *rows = csv.reader(io.StringIO(cli(*command, "new.toml", "--format", "csv")[1]))
        assert len(set(header)) == len(header)
        assert {len(row) for row in rows} == {len(header)}


def test_a_designs_name_takes_and_marks_example_values(cli):
    text = cli("run", "Single Site", "r=400")[1]
    assert "0.0245" in text
    assert [line.split()[-1] for line in text.splitlines() if "(example value)" in line] == ["SP"]


def test_assignments_reach_the_studies_that_have_them(cli):
    river, dam = studies_in(cli("run", "plan.toml", "--format", "json", "Sdam=0.9", "p1=50%")[1])
    assert (river["inputs"]["P1"], dam["inputs"]["P1"], dam["inputs"]["Sdam"]) == (0.5, 0.5, 0.9)


def test_one_bad_study_does_not_stop_the_others(cli):
    ss_tui.save("plan.toml", [changed(RIVER, S1=95), DAM])
    status, output, errors = cli("run", "plan.toml", "--format", "json")
    bad, good = studies_in(output)
    assert status == 2
    assert "S1 must be a probability" in bad["error"]
    assert bad["error"] in errors
    assert good["results"]


def test_out_of_reach_exits_with_3(cli):
    status, output, _ = cli("solve", "single-release", "sigma1=0.05", "--se", "0.01")
    assert status == 3
    assert "replicates" in output


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run rickr", "Did you mean ricker?"),
        ("run missing.toml", "There is no file"),
        ("run plan.toml --study Dam", "no study"),
        ("run ricker Rt", "NAME=VALUE"),
        ("run ricker Rt=1e10", "1,000,000,000"),
        ("run ricker --output x.xlsx", ".csv, .json or .txt"),
        ("run ricker --output nowhere/x.csv", "folder does not exist"),
        ("run plan.toml --format csv --output plan.toml", "the session itself"),
        ("new ricker --output plan.toml", "already exists"),
        ("solve ricker --se 1 --cv 1", "not allowed with"),
        ("simulate ricker --runs 1e8", "10,000,000"),
        ("export ricker --graph g.jpg", ".png, .svg or .pdf"),
        ("export ricker", "Say what to export"),
        ("slove ricker", "Did you mean solve?"),
        ("plan.toml", "ss-tui run"),
    ],
)
def test_bad_input_is_a_line_on_standard_error(cli, words, message):
    status, output, errors = cli(*words.split())
    assert (status, output) == (2, "")
    assert message in errors
    assert len(errors.splitlines()) <= 2


def test_csv_has_inputs_as_columns_and_keeps_text_as_text(cli):
    ss_tui.save("plan.toml", [replace(RIVER, name="=SUM(A1)"), DAM])
    assert cli("run", "plan.toml", "--output", "out.csv")[0] == 0
    rows = list(csv.DictReader(io.StringIO(Path("out.csv").read_text())))
    assert (rows[40]["study"], rows[40]["R0"], rows[40]["P1"], round(float(rows[40]["se"]), 4)) == (
        "'=SUM(A1)",
        "1400",
        "0.3",
        0.0304,
    )
    assert (len(rows), rows[-1]["R3"]) == (304, "2000")


def test_a_name_cannot_command_the_terminal(cli):
    ss_tui.save("plan.toml", [replace(RIVER, name="a\x1b[2Jb"), changed(replace(DAM, name="c\x1b]0;d"), S1="\x07")])
    _, output, errors = cli("run", "plan.toml")
    assert "a[2Jb" in output
    assert not {"\x1b", "\x07"} & set(output + errors)


def test_a_closed_pipe_is_quiet():
    with subprocess.Popen([*PROGRAM, "run", "plan.toml"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("run /dev/zero", 2),
        ("run deep.toml", 2),
        ("run full.toml --format csv", 0),
        ("simulate single-site R=1e9 --runs 1e7", 0),
    ],
)
def test_the_limits_hold_under_a_cap_on_memory_and_time(words, status):
    Path("deep.toml").write_text("format = 1\nx = " + "{a=[" * 10**6)
    ss_tui.save("full.toml", [replace(DAM, notes="x" * 10_000)] * 500)

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (500 * 2**20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    done = subprocess.run([*PROGRAM, *words.split()], preexec_fn=cap, capture_output=True, text=True)
    assert done.returncode == status, done.stderr


def test_heavy_libraries_stay_off_the_quick_paths():
    code = (
        "import sys, ss_tui; from ss_tui.cli.main import main; main(['run', 'plan.toml', '--format', 'json']);"
        "ss_tui.solve(ss_tui.example('ricker'), se=0.1);"
        "sys.exit(' '.join({'textual', 'rich', 'scipy', 'matplotlib', 'plotext'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_public_surface():
    assert ss_tui.__all__ == [
        "InputError",
        "Study",
        "analyse",
        "compare",
        "example",
        "fit",
        "load",
        "save",
        "sensitivity",
        "simulate",
        "solve",
    ]
    assert all(getattr(ss_tui, name).__doc__ for name in ss_tui.__all__)
    assert pickle.loads(pickle.dumps(RIVER)) == RIVER
    assert subprocess.check_output([*PROGRAM, "--version"], text=True) == f"ss-tui {ss_tui.__version__}\n"
