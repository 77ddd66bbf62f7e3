"""Finding a design by the words that a biologist uses."""

import re
from typing import Any

from ss_tui.model import designs
from ss_tui.model.design import Design

_FILLERS = {"a", "an", "and", "for", "how", "in", "of", "or", "the", "to", "with"}
_MOST_WORDS = 12
_AFTER_KEYWORDS = 100


def matches(typed: str) -> list[Design[Any]]:
    """The best first: the most words found, and then the most prominently. With nothing typed, every design."""
    words = _words(typed)[:_MOST_WORDS]
    words = [word for word in words if word not in _FILLERS] or words
    if not words:
        return designs.catalogue()
    found = {design: _places(design, words) for design in designs.catalogue()}
    if not any(found.values()):
        words = _respelled(words)
        found = {design: _places(design, words) for design in designs.catalogue()}
    ranked = sorted(found, key=lambda design: (-len(found[design]), sum(found[design])))
    return [design for design in ranked if found[design]]


def _places(design: Design[Any], words: list[str]) -> list[int]:
    """For each word that the design has, the place of the first phrase that holds it."""
    phrases = _phrases(design)
    places = []
    for word in words:
        having = [place for place, phrase in phrases.items() if any(_fits(word, known) for known in _words(phrase))]
        if having:
            places.append(min(having))
    return places


def _phrases(design: Design[Any]) -> dict[int, str]:
    """By their places: the title, then the keywords in the design's own order, and last what is said about it."""
    leading = dict(enumerate([f"{design.title} {design.name}", *design.keywords]))
    return leading | {_AFTER_KEYWORDS: design.summary, _AFTER_KEYWORDS + 1: design.family}


def _fits(typed: str, known: str) -> bool:
    """A word that is still being typed fits, and so does a plural."""
    return known.startswith(typed) or typed in (f"{known}s", f"{known}es")


def _respelled(words: list[str]) -> list[str]:
    from difflib import get_close_matches

    known = {word for design in designs.catalogue() for word in _words(" ".join(_phrases(design).values()))}
    return [match for word in words for match in get_close_matches(word, known, 1, 0.8)]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
