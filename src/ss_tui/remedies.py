"""What is said about a user's data, with the remedy worded apart: a flag on the command line, a key in the app."""

from typing import NamedTuple

from ss_tui.errors import InputError


class Remark(NamedTuple):
    text: str
    by_flag: str = ""
    by_key: str = ""
    """Keys are in braces, such as {s}, since the user may have moved them."""

    def __str__(self) -> str:
        return f"{self.text} {self.by_flag}".strip()


class DataError(InputError):
    def __init__(self, text: str, by_flag: str = "", by_key: str = "") -> None:
        self.remark = Remark(text, by_flag, by_key)
        super().__init__(str(self.remark))

    def __reduce__(self) -> tuple[type["DataError"], tuple[str, ...]]:
        return DataError, tuple(self.remark)


def remark_of(error: InputError) -> Remark:
    return error.remark if isinstance(error, DataError) else Remark(str(error))
