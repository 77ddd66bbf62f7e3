"""The grammar of the command line."""

import argparse
from collections.abc import Sequence
from typing import NoReturn

from ss_tui._version import __version__
from ss_tui.cli.fit_arguments import add_fit_arguments
from ss_tui.errors import InputError

COMMANDS = {
    "designs": "list the designs and starters, or describe one",
    "new": "print a commented session to start from",
    "fit": "estimates from last season's histories or sightings",
    "run": "the precision of each study",
    "solve": "how many animals meet a target",
    "simulate": "check the formula by simulation",
    "sensitivity": "which guess matters most",
    "compare": "the studies of a session side by side",
    "export": "write a graph, a diagram or a report, for Word or as PDF",
}
_GOALS = {
    "se": "standard error, at most",
    "hw95": "half-width of the 95%% interval, at most",
    "hw90": "half-width of the 90%% interval, at most",
    "cv": "standard error as a share of the estimate, at most",
    "rel95": "that 95%% half-width as a share of the value, such as 20%%",
    "rel90": "that 90%% half-width as a share of the value",
    "power": "power, at least",
    "budget": "total cost, spent for the best precision",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See {self.prog} --help.")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    position = next((i for i, word in enumerate(argv) if word not in ("--ascii", "--no-mouse")), 0)
    if not argv or argv[position] not in COMMANDS:
        return _app_parser().parse_args(argv, argparse.Namespace(command=None))
    command = argv[position]
    rest = [*argv[:position], *argv[position + 1 :]]
    return _command_parser(command).parse_intermixed_args(rest, argparse.Namespace(command=command))


def _app_parser() -> _Parser:
    parser = _Parser(
        prog="ss-tui",
        usage="ss-tui [SESSION] [--ascii] [--no-mouse]\n       ss-tui COMMAND ...",
        description="How many animals to tag. With no command, opens the app.",
        epilog="commands:\n"
        + "".join(f"  {name:<12} {text}\n" for name, text in COMMANDS.items())
        + "\nexample: ss-tui solve virtual-paired-release Sdam=0.96 --se 0.015",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("session", nargs="?", metavar="SESSION", help="a session, or last season's data, to open")
    parser.add_argument("surplus", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("--ascii", action="store_true", help="send only ASCII, for old terminals")
    parser.add_argument("--no-mouse", action="store_true", help="leave the mouse to the terminal")
    parser.add_argument("--version", action="version", version=f"ss-tui {__version__}")
    return parser


def _command_parser(command: str) -> _Parser:
    parser = _Parser(prog=f"ss-tui {command}", description=COMMANDS[command], allow_abbrev=False)
    add = parser.add_argument
    add("--ascii", action="store_true", help="write only ASCII")
    if command == "designs":
        add("design", nargs="?", metavar="DESIGN")
    elif command == "new":
        add("designs", nargs="+", metavar="NAME", help="a starter or a design")
    elif command == "fit":
        add_fit_arguments(parser)
    else:
        add(
            "target",
            metavar="SESSION" if command == "compare" else "TARGET",
            help="a session file, or a starter's or a design's name",
        )
        add("assignments", nargs="*", default=[], metavar="NAME=VALUE", help="inputs and configuration")
        add("--study", metavar="NAME", help="only this study of the session")
    if command in ("run", "solve", "simulate", "sensitivity", "export"):
        _add_questions(parser)
    if command in ("solve", "simulate", "sensitivity", "export"):
        _add_goals(parser)
    if command in ("run", "simulate"):
        add("--all", action="store_true", help="every parameter and test, not just the usual ones")
    if command in ("solve", "sensitivity", "compare"):
        add("--no-check", action="store_true", help="give the formula's answer without checking it by simulation")
    if command == "simulate":
        add("--runs", metavar="N", help="simulated studies (10,000)")
        add("--seed", metavar="N", help="the same seed repeats the same runs (1)")
    if command == "sensitivity":
        add("--margin", metavar="X", help="how far a guessed probability may be off (0.05)")
        add("--last-detection", metavar="X", help="the last site's own detection, to weigh a second array there")
    if command == "export":
        add("--graph", metavar="FILE", help=".png, .svg or .pdf")
        add("--diagram", metavar="FILE", help=".png, .svg, .pdf or .txt")
        add("--report", metavar="FILE", help=".pdf or .docx")
    elif command in ("designs", "new"):
        add("--output", metavar="FILE", help="write to a file")
    else:
        add(
            "--format",
            choices=("table", "csv", "json"),
            type=str.lower,
            help="table, unless --output implies another",
        )
        add("--output", metavar="FILE", help="write to a file")
        add("--excel", action="store_true", help="start a CSV with the byte-order mark that Excel needs")
    return parser


def _add_questions(parser: _Parser) -> None:
    add = parser.add_argument
    add("--parameter", metavar="P", help="the parameter of interest")
    add("--test", metavar="T", help="one of the design's tests, in place of a parameter")
    add("--null", metavar="X", help="a value to tell the parameter from (1 for a ratio, 0 for a difference)")
    add("--alpha", metavar="A", help="chance of a false alarm in a test (0.05)")
    add("--one-sided", action="store_true", default=None, help="test only in the direction of the planning value")
    add("--standard", metavar="X", help="a level that the estimate should reach")


def _add_goals(parser: _Parser) -> None:
    goal, how = parser.add_mutually_exclusive_group(), parser.add_mutually_exclusive_group()
    for name, text in _GOALS.items():
        goal.add_argument(f"--{name}", metavar="X", help=text)
    side = parser.add_mutually_exclusive_group()
    for name in ("above", "below"):
        side.add_argument(f"--{name}", metavar="X", help=f"show that it is {name} this level, with --power (0.8)")
    parser.add_argument("--assurance", metavar="X", help="the chance that the study's own result passes, at least")
    how.add_argument("--vary", metavar="NAME", help="a release, a detection, a count such as years, or the effect")
    how.add_argument("--cheapest", action="store_true", default=None, help="the cheapest mix of releases")
    parser.add_argument("--cost", action="append", default=[], metavar="RELEASE=X", help="the cost of one animal (1)")
