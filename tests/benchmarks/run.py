"""Prints each speed figure beside its baseline from the same run. Linux only: python tests/benchmarks/run.py"""

import os
import re
import select
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from ss_tui.model.kinds import Span
from ss_tui.study.listing import listed_tests
from ss_tui.study.plan import Sweep

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # As ss-tui sets it, so that the baselines gain from it too.
sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
from designs import everyday_designs, huge_studies
from histories import tag_histories
from pseudo_terminal import PROGRAM, Terminal
from studies import DAM, EXAMPLES, RIVER, largest

import ss_tui
from ss_tui.planning.formula.analysis import analyse
from ss_tui.study.checking import require

DOWN, RIGHT = "\x1b[B", "\x1b[C"
BARE_APP = """
from textual.app import App
from textual import widgets
class Bare(App):
    def compose(self):
        yield widgets.Static("first frame")
        yield from (widgets.Input(str(i)) for i in range({inputs}))
Bare().run()
"""


def show(figure, ours, baseline, unit, most=None, most_ratio=None):
    is_met = ours <= (most if most_ratio is None else most_ratio * baseline)
    target = f"{most:,} {unit}" if most_ratio is None else f"{most_ratio} x"
    if most == float("inf"):
        target = "none"
    ratio = f"{ours / baseline:.2f} x" if baseline else ""
    print(
        f"{figure:<62}{ours:>9,.2f}{baseline:>10,.2f} {unit:<3}{ratio:>9}{target:>10}  {'met' if is_met else 'MISSED'}",
        flush=True,
    )


def milliseconds(work, repeats=5):
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def in_turn(first, second, repeats=7):
    return all_in_turn([first, second], repeats)


def all_in_turn(sides, repeats):
    """Alternating, so that a busy spell on the machine falls on all."""
    rounds = [[side() for side in sides] for _ in range(repeats + 1)][1:]
    return [np.median(side, axis=0) for side in zip(*rounds, strict=True)]


def bare(inputs=0):
    return Terminal([sys.executable, "-c", BARE_APP.format(inputs=inputs)])


def app(*studies):
    """With no study, it opens on the welcome screen."""
    ss_tui.save("plan.toml", studies)
    command = [*PROGRAM, "plan.toml"] if studies else PROGRAM
    return Terminal(command, XDG_STATE_HOME=tempfile.mkdtemp(dir=os.getcwd()))


def raw_wait(terminal, pattern):
    """Milliseconds until the bytes arrive, without the emulator's own cost."""
    start, data = time.perf_counter(), b""
    while not re.search(pattern, data):
        assert select.select([terminal.master], [], [], 30)[0], "the program has stalled"
        data += os.read(terminal.master, 2**16)
    return 1000 * (time.perf_counter() - start)


def time_to_paint(terminal, keys):
    """Milliseconds until the last byte that the keys cause."""
    terminal.send(keys)
    start = last = time.perf_counter()
    data = b""
    while select.select([terminal.master], [], [], 0.25)[0]:
        data, last = data + os.read(terminal.master, 2**16), time.perf_counter()
    terminal.take(data)
    return 1000 * (last - start)


def megabytes(pid, field="VmRSS"):
    return int(re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def opened(start, marker, settle=1.0):
    with start() as terminal:
        elapsed = raw_wait(terminal, marker)
        terminal.quiet(settle)
        return elapsed, megabytes(terminal.process.pid)


def bytes_for(terminal, keys):
    terminal.quiet()
    terminal.send(keys)
    return terminal.quiet()


def first_curve():
    with app(RIVER, DAM) as terminal:
        raw_wait(terminal, b"SE 0.0360")
        terminal.quiet(0.5)
        terminal.send("r")
        return raw_wait(terminal, "▀|▄".encode())


def launch():
    starts = [(app, b"How many animals"), (partial(app, RIVER, DAM), b"SE 0.0360"), (bare, b"first frame")]
    welcome, answer, theirs = all_in_turn([partial(opened, *start) for start in starts], 15)
    show("Launch to the welcome screen / bare Textual", welcome[0], theirs[0], "ms", most_ratio=1.2)
    show("Launch to the first answer / bare Textual", answer[0], theirs[0], "ms", most_ratio=1.45)
    show("Memory with a study open and no curve yet / bare Textual", answer[1], theirs[1], "MB", most_ratio=1.65)
    show(
        "The first curve, which loads plotext / that launch",
        *all_in_turn([first_curve], 5),
        answer[0],
        "ms",
        most=float("inf"),
    )


def traffic_and_latency():
    with bare(inputs=6) as terminal:
        terminal.expect("first frame")
        terminal.quiet()
        tab_time = statistics.median(time_to_paint(terminal, "\t") for _ in range(5))
        terminal.quiet()
        start = time.monotonic()
        stock_idle = 0
        while time.monotonic() < start + 2:
            stock_idle += len(terminal.read())
        tab_bytes = bytes_for(terminal, "\t")
    with app(RIVER, DAM) as terminal:
        terminal.expect("SE 0.0360")
        terminal.quiet(1)
        show("Bytes in 2 idle seconds / stock Inputs", terminal.quiet(2), stock_idle, "B", most=0)
        terminal.send("r")
        terminal.expect("▀")
        show(
            "Bytes, a step of the graph's cursor (worst)",
            max(bytes_for(terminal, RIGHT) for _ in range(8)),
            tab_bytes,
            "B",
            most=4000,
        )
    traffic = [grid_traffic(study) for study in EXAMPLES.values()]
    moves = [size for sizes, _ in traffic for size in sizes]
    over = sum(size > 1500 for size in moves)
    show("Bytes, a move in the grid (mean) / a stock Tab", statistics.mean(moves), tab_bytes, "B", most=500)
    show(f"Bytes, a move in the grid (worst; {over} of {len(moves)} are over)", max(moves), tab_bytes, "B", most=1500)
    show("Bytes, a committed edit (worst)", max(edit for _, edit in traffic), tab_bytes, "B", most=3000)
    times = {name: enter_to_answer(study) for name, study in EXAMPLES.items()}
    fitted = {name for name, study in EXAMPLES.items() if require(study).design.needs_fit(require(study).config)}
    for label, names, most in (
        ("closed form", times.keys() - fitted, max(25, round(tab_time))),
        ("fits", fitted, float("inf")),
    ):
        slowest = max(names, key=times.get)
        show(f"Enter to the answer, {label} ({slowest}) / a stock Tab", times[slowest], tab_time, "ms", most=most)


def grid_traffic(study):
    """Bytes for each move down the grid, and for an edit of the first input."""
    plan = require(study)
    with app(study) as terminal:
        terminal.expect("(95%)")
        bytes_for(terminal, f"{plan.base[next(iter(plan.fields))] * 1.4:g}")
        edit = bytes_for(terminal, "\r")
    with app(study) as terminal:
        terminal.expect("(95%)")
        return list(iter(lambda: bytes_for(terminal, DOWN), 0)), edit


def enter_to_answer(study):
    plan, times = require(study), []
    name = next(iter(plan.fields))
    with app(study) as terminal:
        terminal.expect("(95%)")
        terminal.quiet(0.8)
        for factor in (0.5, 1.5, 0.7, 1.2, 0.9):
            bytes_for(terminal, f"{plan.base[name] * factor:g}")
            before = re.findall(r"SE \S+|\S+%", terminal.screen)
            times.append(time_to_paint(terminal, "\r"))
            assert re.findall(r"SE \S+|\S+%", terminal.screen) != before
            bytes_for(terminal, "\x1b[A")
    return statistics.median(times)


def with_sweep(plan):
    """With its main effort from half to double, in 101 points."""
    field = plan.fields[plan.main_effort[0]]
    now = plan.base[field.name]
    return plan._replace(
        sweep=Sweep.over(field.name, Span(now / 2, min(now * 2, plan.ceiling(field.name))), field.kind.whole)
    )


def ranges_and_solving():
    ratios = {}
    for name, study in EXAMPLES.items():
        plan = require(study)
        if not plan.design.needs_fit(plan.config):
            ratios[name] = (
                milliseconds(partial(analyse, with_sweep(plan)), 21),
                milliseconds(partial(analyse, plan), 21),
            )
    worst = max(ratios, key=lambda name: ratios[name][0] / ratios[name][1])
    show(f"101 points / one point (worst: {worst})", *ratios[worst], "ms", most_ratio=3)

    for label, has_fits, most in (("closed form", False, 250), ("model fits", True, 2000)):
        ranged, solved = {}, {}
        for study in map(largest, EXAMPLES):
            plan = require(study)
            if plan.design.needs_fit(plan.config) == has_fits:
                point = milliseconds(partial(analyse, plan), 3)
                ranged[study.design] = milliseconds(partial(analyse, with_sweep(plan)), 3), point
                solved[study.design] = (
                    max(milliseconds(partial(ss_tui.solve, study, **ask, check=False), 1) for ask in questions(plan)),
                    point,
                )
        for what, found in (("Largest range", ranged), ("Slowest solve", solved)):
            worst = max(found, key=found.get)
            show(f"{what}, {label} ({worst}) / one point", *found[worst], "ms", most=most)


def checked_answers():
    """A solved and checked answer for each example, and then what the check adds at the largest configuration."""
    closed, fitted, searched, added = {}, {}, {}, {}
    for name, study in EXAMPLES.items():
        plan = require(study)
        precision = next(questions(plan))
        (fitted if plan.design.needs_fit(plan.config) else closed)[name] = with_and_without_check(study, precision, 5)
        for test in listed_tests(plan):
            fitted[f"{name} {test}"] = with_and_without_check(study, {"test": test, "power": 0.8}, 1)
        # Six times the error makes a study so small that the formula mostly fails.
        loose = precision | {"se": precision["se"] * 6}
        check = ss_tui.solve(study, **loose)["check"]
        if check and not check["holds"]:
            (fitted if plan.design.needs_fit(plan.config) else searched)[name] = with_and_without_check(study, loose, 1)
        big = largest(name)
        added[name] = with_and_without_check(big, next(questions(require(big))), 1)
    kinds = ("closed form", closed, 100), ("with a search", searched, 2000), ("model fits", fitted, 10_000)
    for label, found, most in (*kinds, ("largest, no target", added, float("inf"))):
        worst = max(found, key=found.get)
        show(f"Checked, {label} ({worst}) / unchecked", *found[worst], "ms", most=most)


def with_and_without_check(study, ask, repeats):
    ss_tui.solve(study, **ask, check=False)
    return tuple(milliseconds(partial(ss_tui.solve, study, **ask, check=check), repeats) for check in (True, False))


def questions(plan):
    precision = {"parameter": plan.headline, "se": float(analyse(plan).precision[plan.headline].se[0]) * 0.8}
    goals = [precision, *({"test": test, "power": 0.8} for test in listed_tests(plan))]
    yield from goals
    yield from (
        goal | {"vary": plan.variables[len(plan.releases)]}
        for goal in goals
        if len(plan.variables) > len(plan.releases)
    )
    if plan.releases:
        yield from (goal | {"cheapest": True} for goal in goals)
        yield {"parameter": plan.headline, "budget": 20_000}


def command_line():
    def timed(*command):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return 1000 * (time.perf_counter() - start)

    ss_tui.save("plan.toml", [RIVER, DAM])
    run = partial(timed, *PROGRAM, "run", "plan.toml", "--format", "json")
    show(
        "run as JSON / import numpy",
        *in_turn(run, partial(timed, sys.executable, "-c", "import numpy"), repeats=21),
        "ms",
        most_ratio=2,
    )

    for count in (50, 500):
        ss_tui.save(f"{count}.toml", [replace(RIVER, name=str(i)) for i in range(count)])
    many, few = (partial(timed, *PROGRAM, "run", f"{count}.toml", "--format", "json") for count in (500, 50))
    show("run, 500 studies / 50", *in_turn(many, few, repeats=2), "ms", most_ratio=11)
    many, few = (partial(opened, partial(app, *ss_tui.load(f"{count}.toml")), b"SE 0.0360", 0) for count in (500, 50))
    show("Launch, 500 studies / 50", *(side[0] for side in in_turn(many, few, repeats=3)), "ms", most_ratio=11)


def simulation():
    study, generator = ss_tui.example("single-release", config={"reaches": 4}), np.random.default_rng(1)
    ours = milliseconds(partial(ss_tui.simulate, study, runs=10**6), 3)
    show(
        "A million four-reach studies / 12 million binomials",
        ours,
        milliseconds(lambda: [generator.binomial(1000, 0.4, 10**6) for _ in range(12)], 3),
        "ms",
        most_ratio=3,
    )

    def peak(runs):
        code = (
            "import ss_tui; study = ss_tui.example('single-release', config={'reaches': 4}); "
            f"ss_tui.simulate(study, runs={runs}); print(open('/proc/self/status').read())"
        )
        return (
            int(re.search(r"VmHWM:\s+(\d+)", subprocess.check_output([sys.executable, "-c", code], text=True))[1])
            / 1024
        )

    show("Peak memory, a million runs / ten thousand", peak(10**6), peak(10**4), "MB", most=300)


def collars_returns_and_routes():
    everyday_designs(show, milliseconds)


def at_the_limits():
    huge_studies(show, milliseconds)


def reading_data():
    tag_histories(show, in_turn)


if __name__ == "__main__":
    os.environ.update(TERM="xterm-256color", LANG="C.UTF-8")
    for variable in ("COLORTERM", "NO_COLOR", "LC_ALL", "PYTHONDONTWRITEBYTECODE"):
        os.environ.pop(variable, None)
    print(f"{'Figure / baseline':<62}{'ours':>9}{'baseline':>10}{'ratio':>13}{'target':>10}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        parts = (
            launch,
            traffic_and_latency,
            ranges_and_solving,
            checked_answers,
            collars_returns_and_routes,
            at_the_limits,
            command_line,
            simulation,
            reading_data,
        )
        for benchmark in parts:
            if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                benchmark()
