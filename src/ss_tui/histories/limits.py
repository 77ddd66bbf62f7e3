"""How large a file of histories may be, as unpacked."""

from ss_tui.errors import InputError

MAX_BYTES = 2**30
MAX_ROWS = 5_000_000
MAX_OCCASIONS = 100
"""Once they have been merged. A file may have as many as it may have columns."""
MAX_GROUPS = 200
MAX_COLUMNS = 2000
MAX_LINE_BYTES = 8 * 2**20
MAX_CELLS = 30_000_000
"""A workbook is held whole, at 32 bytes a cell, empty ones included."""


class Allowance:
    """The limits hold for all the files of one read together."""

    def __init__(self) -> None:
        self._size = self._rows = self._cells = 0

    def spend(self, size: int = 0, rows: int = 0, cells: int = 0) -> None:
        self._size, self._rows, self._cells = self._size + size, self._rows + rows, self._cells + cells
        check_size(self._size, self._rows - 1)  # A header is no row.
        if self._cells > MAX_CELLS:
            raise InputError(
                f"The sheets span more than the limit of {MAX_CELLS:,} cells. "
                "Clear any stray cells far from the data, or save the sheet as CSV."
            )


def check_size(size: int, rows: int = 0) -> None:
    if size > MAX_BYTES:
        raise InputError("The data are larger than the limit of 1 GB, as unpacked. Export fewer rows or columns.")
    if rows > MAX_ROWS:
        raise InputError(f"The data have more than the limit of {MAX_ROWS:,} rows. Export one release at a time.")


def check_length(occasions: int) -> None:
    if occasions > MAX_COLUMNS:
        raise InputError(
            f"There are {occasions:,} sites or occasions, and the limit is {MAX_COLUMNS:,}. Merge some in the file."
        )


def check_groups(groups: int) -> None:
    if groups > MAX_GROUPS:
        raise InputError(f"There are more than the limit of {MAX_GROUPS} groups. Is that the column that names them?")
