"""Finding the cells of many lines at once, as bytes, so that only the columns that are wanted become text.

It is several times quicker than the csv module, and gives up wherever that would have something to decide.
"""

import numpy as np

_LINE_END, _QUOTE = ord("\n"), ord('"')


class PlainCells:
    def __init__(self, characters: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> None:
        self._characters, self._starts, self._ends = characters, starts, ends
        self.rows, self.width = starts.shape

    @classmethod
    def of(cls, block: str, separator: str) -> "PlainCells | None":
        """None unless every line has as many cells, and every pair of quotation marks holds one whole cell."""
        characters = np.frombuffer(f"{block}\n".encode(), np.uint8)
        is_line_end = characters == _LINE_END
        ends = np.flatnonzero(is_line_end | (characters == ord(separator)))
        rows = int(np.count_nonzero(is_line_end))
        width, remainder = divmod(len(ends), rows)
        if remainder or not is_line_end[ends[width - 1 :: width]].all():
            return None
        starts = np.concatenate([[0], ends[:-1] + 1])
        if '"' in block:
            is_quoted = (characters[starts] == _QUOTE) & (characters[ends - 1] == _QUOTE) & (ends - starts > 1)
            if 2 * np.count_nonzero(is_quoted) != np.count_nonzero(characters == _QUOTE):
                return None
            starts, ends = starts + is_quoted, ends - is_quoted
        return cls(characters, starts.reshape(rows, width), ends.reshape(rows, width))

    def column(self, column: int) -> list[str]:
        if column >= self.width:
            return [""] * self.rows
        starts = self._starts[:, column]
        lengths = self._ends[:, column] + 1 - starts
        past = np.cumsum(lengths)
        gathered = self._characters[np.repeat(starts - past + lengths, lengths) + np.arange(past[-1])]
        gathered[past - 1] = _LINE_END
        return gathered[:-1].tobytes().decode().split("\n")
