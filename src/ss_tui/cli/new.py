"""ss-tui new: a commented session to start from."""

from argparse import Namespace

from ss_tui import starters
from ss_tui.cli import console
from ss_tui.cli.output import emit
from ss_tui.errors import InputError
from ss_tui.model import designs
from ss_tui.session.atomic import expanded, is_stored_file
from ss_tui.session.template import spelled_out, template
from ss_tui.study.study import Study


def run(args: Namespace) -> int:
    if args.output and is_stored_file(expanded(args.output)):
        raise InputError(f"{args.output} already exists. Choose another name for the new session.")
    emit(args, template([_described(name) for name in args.designs]))
    return console.DONE


def _described(name: str) -> tuple[str, Study]:
    if starter := starters.find_unless_design(name):
        return starter.line, starter.study()
    return designs.find(name).summary, spelled_out(name)
