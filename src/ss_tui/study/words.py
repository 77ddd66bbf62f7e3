"""A design's phrases in the study's own words: its names for the sites, and its word for the animals."""

import re

from ss_tui.model import designs
from ss_tui.study.sites import with_names
from ss_tui.study.study import Study, about, site_names

_ANIMALS = re.compile(
    r"\b(?P<one>(?<!group )(?:a|no|each|every|one|any) (?:(?:live|dead|tagged|treatment|control|D\d|V\d) )?)?"
    r"(?<!-)(?P<word>fish|animals)\b(?! ladder|-)",
    re.IGNORECASE,
)


def animals_word(study: Study) -> str:
    """Plural."""
    design = designs.lookup(study.design)
    return about(study, "animals") or (design.animals if design else "animals")


def in_own_words(phrase: str, study: Study) -> str:
    """For our own phrases only, never for what a user typed."""
    return with_names(with_animals(phrase, animals_word(study)), site_names(study))


def with_animals(phrase: str, plural: str) -> str:
    """We are given only the plural, so a single one is an animal, unless they are fish."""

    def own(match: re.Match[str]) -> str:
        before, word = match["one"] or "", match["word"]
        if plural != "fish" and before and word.lower() == "fish":
            return f"{before.strip()}n animal" if before.lower() == "a " else f"{before}animal"
        return before + (plural[0].upper() + plural[1:] if word[0].isupper() else plural)

    return _ANIMALS.sub(own, phrase)
