"""How large a file of histories may be, as unpacked."""

from ss_tui.errors import InputError

MAX_BYTES = 2**30
MAX_ROWS = 5_000_000
MAX_OCCASIONS = 100
MAX_GROUPS = 200
MAX_COLUMNS = 2000
MAX_LINE_BYTES = 8 * 2**20
MAX_CELLS = 30_000_000
"""A workbook is held whole, at 32 bytes a cell, empty ones included."""


def check_size(size: int, rows: int = 0) -> None:
    if size > MAX_BYTES:
        raise InputError("The file is larger than the limit of 1 GB, as unpacked. Export fewer rows or columns.")
    if rows > MAX_ROWS:
        raise InputError(f"The file has more than the limit of {MAX_ROWS:,} rows. Export one release at a time.")


def check_occasions(occasions: int) -> None:
    if occasions > MAX_OCCASIONS:
        raise InputError(f"There are {occasions:,} sites or occasions, and the limit is {MAX_OCCASIONS}. Pool some.")


def check_groups(groups: int) -> None:
    if groups > MAX_GROUPS:
        raise InputError(f"There are more than the limit of {MAX_GROUPS} groups. Is that the column that names them?")
