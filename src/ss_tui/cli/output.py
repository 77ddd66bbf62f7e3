"""Where a command's output goes."""

import os
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from ss_tui.cli import console
from ss_tui.errors import InputError
from ss_tui.session.atomic import ClosedPipeError, expanded, write_file

_FORMATS = {".csv": "csv", ".json": "json", ".txt": "table", "": "table"}


def emit(args: Namespace, text: str) -> None:
    if getattr(args, "excel", False):
        text = "\ufeff" + text  # The byte-order mark, without which Excel reads UTF-8 as Windows-1252.
    if args.output:
        with suppress(ClosedPipeError):
            write_file(destination(args, args.output), text.encode())
    else:
        console.write_out(text)


def destination(args: Namespace, name: str) -> Path:
    path, source = expanded(name), expanded(getattr(args, "target", ""))
    if os.path.isfile(path) and os.path.isfile(source) and path.samefile(source):
        raise InputError(f"{path} is the session itself. Choose another name for the output.")
    return path


def chosen_format(args: Namespace) -> str:
    extension = Path(args.output or "").suffix.lower()
    if not args.format and extension not in _FORMATS:
        raise InputError(
            f"Cannot tell the format from {args.output}. End the name in .csv, .json or .txt, or give --format."
        )
    if not getattr(args, "excel", False):
        return str(args.format or _FORMATS[extension])
    if (args.format or _FORMATS[extension or ".csv"]) != "csv":
        raise InputError("--excel is for a CSV. Give --format csv, or leave --excel out.")
    return "csv"
