"""ss-tui new: a commented session to start from."""

from argparse import Namespace

from ss_tui.cli import console
from ss_tui.cli.output import emit
from ss_tui.errors import InputError
from ss_tui.session.atomic import expanded, is_stored_file
from ss_tui.session.template import template


def run(args: Namespace) -> int:
    if args.output and is_stored_file(expanded(args.output)):
        raise InputError(f"{args.output} already exists. Choose another name for the new session.")
    emit(args, template(args.designs))
    return console.DONE
