"""The entry point. Each command is a module with a `run`, imported only once it is chosen."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from ss_tui.cli import arguments, console
from ss_tui.errors import InputError, quoted, suggestion


def main(argv: Sequence[str] | None = None) -> int:
    # Our matrices are tiny: a pool of BLAS threads only costs start-up time and memory on a shared server.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        return _dispatch(_parse(sys.argv[1:] if argv is None else argv))
    except InputError as error:
        console.complain(str(error))
        return console.BAD_INPUT
    except KeyboardInterrupt:
        return console.INTERRUPTED
    except Exception as error:
        from ss_tui.session.state import describe_fault

        console.complain(describe_fault(error))
        return console.FAILED


def _parse(argv: Sequence[str]) -> Namespace:
    try:
        return arguments.parse(argv)
    except SystemExit:
        console.write_out("")  # argparse has printed the help or the version, and left it to be flushed.
        raise


def _dispatch(args: Namespace) -> int:
    if args.command is None:
        return _start_app(args)
    status: int = import_module(f"ss_tui.cli.{args.command}").run(args)
    return status


def _start_app(args: Namespace) -> int:
    if args.surplus:
        if os.path.exists(args.session):
            raise InputError("The app opens one session at a time. Name one file.")
        raise InputError(f"There is no command {quoted(args.session)}. {suggestion(args.session, arguments.COMMANDS)}")
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr)):
        raise InputError(
            "The app needs a terminal (over SSH, use ssh -t). For results without one, use: ss-tui run SESSION"
        )
    # Starting makes objects that live for ever, so collecting only wastes time. The app turns it on again.
    gc.disable()
    from ss_tui.tui.launch import launch

    return launch(args.session, console.lettering(args.ascii), not args.no_mouse, console.complain)
