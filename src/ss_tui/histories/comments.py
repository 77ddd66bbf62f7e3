"""Comments between /* and */, as MARK and E-SURGE have them."""

from collections.abc import Iterable, Iterator

from ss_tui.histories.reading import broken


def apart_from_comments(lines: Iterable[str]) -> Iterator[tuple[str, list[str]]]:
    """For each line, what lies outside comments, and the pieces that lie inside."""
    opened = 0
    for line, text in enumerate(lines, 1):
        outside: list[str] = []
        inside: list[str] = []
        position = 0
        while position >= 0:
            found = text.find("*/" if opened else "/*", position)
            (inside if opened else outside).append(text[position:] if found < 0 else text[position:found])
            if found >= 0:
                opened = 0 if opened else line
            position = found if found < 0 else found + 2
        yield " ".join(outside), inside
    if opened:
        raise broken(opened, "opens a comment that is never closed. End it with */.")
