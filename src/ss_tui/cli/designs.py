"""ss-tui designs: the list of designs and starters, or one of them in full."""

from argparse import Namespace

from ss_tui.cli import console
from ss_tui.cli.output import emit
from ss_tui.report.pages.design import catalogue_blocks, named_blocks
from ss_tui.report.text.lines import plain_text


def run(args: Namespace) -> int:
    blocks = named_blocks(args.design) if args.design else catalogue_blocks()
    emit(args, plain_text(blocks, console.lettering(args.ascii), console.text_width()))
    return console.DONE
