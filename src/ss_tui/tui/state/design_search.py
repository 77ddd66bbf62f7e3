"""Finding a starter or a design by the words that a biologist uses."""

import re
from collections.abc import Collection, Mapping
from functools import cache
from typing import NamedTuple

from ss_tui import starters

_FILLERS = {"a", "an", "and", "at", "by", "for", "from", "how", "in", "many", "of", "on", "or", "the", "to", "with"}
_TRUE_OF_MOST = {"animal", "fish", "mortality", "rate", "study", "survival", "tag", "tagged", "through"}
_MOST_WORDS = 12
_SHORTEST_RESPELLED = 6


class Found(NamedTuple):
    names: list[str]
    """Of starters and designs, the best first."""
    not_offered: str = ""
    """The kind of study that was asked for, if it is one that we know we lack."""


def search(typed: str) -> Found:
    """Those that have the most of the words. With nothing telling typed, everything."""
    entries, all_typed = _entries(), _words(typed)[:_MOST_WORDS]
    for kind, words in starters.not_offered().items():
        if any(_forms(word) & set(_words(words)) for word in all_typed):
            return Found([], kind)
    telling = [word for word in all_typed if not _forms(word) & (_FILLERS | _TRUE_OF_MOST)]
    known = {word for entry in entries.values() for word in entry.words}
    meant = [_meant_by(word, known, is_unfinished=typed.casefold().endswith(word)) for word in telling]
    places = {name: _places(entry.words, meant) for name, entry in entries.items()}
    most = max(map(len, places.values()))
    if telling and not most:
        return Found([])

    def rank(name: str) -> tuple[bool, bool, int]:
        entry = entries[name]
        return all_typed not in (_words(entry.title), _words(name)), not entry.is_starter, sum(places[name])

    return Found(sorted((name for name in entries if len(places[name]) == most), key=rank))


class _Entry(NamedTuple):
    title: str
    is_starter: bool
    words: list[str]
    """The most prominent first."""


@cache
def _entries() -> Mapping[str, _Entry]:
    from ss_tui.model import designs

    return {s.name: _Entry(s.title, True, _words(f"{s.title} {s.words} {s.name}")) for s in starters.catalogue()} | {
        d.name: _Entry(d.title, False, _words(" ".join([d.title, d.name, *d.keywords]))) for d in designs.catalogue()
    }


def _meant_by(word: str, known: Collection[str], is_unfinished: bool) -> set[str]:
    """The whole word if we know it. Only failing that, those that it begins, or one that it misspells."""
    from difflib import get_close_matches

    if whole := {other for other in known if _forms(other) & _forms(word)}:
        return whole
    if is_unfinished and (begun := {other for other in known if other.startswith(word)}):
        return begun
    return set(get_close_matches(word, known, 1, 0.85)) if len(word) >= _SHORTEST_RESPELLED else set()


def _places(words: list[str], meant: list[set[str]]) -> list[int]:
    """For each typed word that the entry has, how early it comes."""
    return [min(map(words.index, found)) for choices in meant if (found := choices.intersection(words))]


def _forms(word: str) -> set[str]:
    """With what it may be the plural of."""
    return {word, word.removesuffix("s"), word.removesuffix("es")}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
