"""SURPH 2, as PitPro writes it: keywords, and then a line of codes for each animal or each counted history.

The keywords are those of the SURPH 2.1 manual's "Input Data File", and the counts are SURPH 2.2's.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ss_tui.errors import InputError, listed, quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.limits import check_groups, check_length
from ss_tui.histories.reading import (
    RELEASE,
    Account,
    GroupCounts,
    Reading,
    apart,
    broken,
    followed,
    whole_count,
)
from ss_tui.histories.text import Text
from ss_tui.model.stats.histories import MISSED, REMOVED, SEEN

NAME = "SURPH 2"
CHOICES = ()
_KEYWORDS = {
    **dict.fromkeys(("npop", "num_populations"), "npop"),
    **dict.fromkeys(("nper", "num_periods"), "nper"),
    **dict.fromkeys(("ntag", "num_tagged"), "ntag"),
    **dict.fromkeys(("gcov", "group_covariate"), "gcov"),
    **dict.fromkeys(("icov", "individual_covariate"), "icov"),
    **dict.fromkeys(("capthist", "capturehistories"), "captureHistories"),
    "population_names": "population_names",
    "full_hist": "full_hist",
    "tagid": "tagID",
}
_COMMENT = re.compile(r"(^|\s)#.*")


class _Declared(NamedTuple):
    names: Sequence[str]
    sizes: Sequence[int]
    periods: int
    has_release: bool
    has_tags: bool
    has_covariates: bool


def recognises(text: Text) -> bool:
    return any(line.strip().casefold() == "surph2" for line in text.head[:200])


def read(text: Text, choices: Choices, account: Account) -> Reading:
    lines = _meaningful(text)
    declared = _declarations(lines, account)
    counted = GroupCounts(account)
    for name, size in zip(declared.names, declared.sizes, strict=True):
        counted.add(name, "", 0)
        due = size
        while due:
            line, words = next(lines, (0, []))
            if not words:
                raise InputError(
                    f"The file ends when population {quoted(name)} has {size - due:,} of the {size:,} animals "
                    "that ntag gives it. Was the file cut short?"
                )
            history, animals = _history(line, words, declared)
            if animals > due:
                raise broken(line, f"takes population {quoted(name)} past the {size:,} animals that ntag gives it.")
            counted.add(name, followed(history, animals, account), animals)
            due -= animals
    for line, _ in lines:
        raise broken(line, f"is past the {sum(declared.sizes):,} animals that ntag declares. Correct ntag.")
    sites = apart([RELEASE, *map(str, range(1, declared.periods + 1))])
    return Reading(NAME, sites, counted.histories(len(sites)), account, implied_release=True)


def _meaningful(text: Text) -> Iterator[tuple[int, list[str]]]:
    for line, content in enumerate(text.lines(), 1):
        if words := (_COMMENT.sub("", content) if "#" in content else content).split():
            yield line, words


def _declarations(lines: Iterator[tuple[int, list[str]]], account: Account) -> _Declared:
    given = _keyword_values(lines, account)

    def numbers(keyword: str) -> list[int]:
        found = [whole_count(word, line) for line, words in given.get(keyword, []) for word in words]
        if not found or min(found) < 0:
            raise InputError(f"The file does not give {keyword}. Add it, with its number, above captureHistories.")
        return found

    sizes, periods = numbers("ntag"), numbers("nper")[0]
    populations = numbers("npop")[0] if "npop" in given else len(sizes)
    check_length(periods + 1)
    check_groups(populations)
    if len(sizes) != populations:
        raise InputError(f"npop is {populations}, and ntag has {len(sizes)} numbers. Give one for each population.")
    name_lines = [words for _, words in given.get("population_names", []) if words]
    names = [" ".join(words) for words in name_lines] or [str(i) for i in range(1, populations + 1)]
    if len(names) != populations:
        names = [word for words in name_lines for word in words]
    if len(names) != populations or len({name.casefold() for name in names}) != populations:
        raise InputError(f"npop is {populations}, and the names are {listed(names)}. Put each one's on its own line.")
    tags = [word.casefold() for _, words in given.get("tagID", []) for word in words]
    return _Declared(names, sizes, periods, "full_hist" in given, "absent" not in tags, "icov" in given)


def _keyword_values(lines: Iterator[tuple[int, list[str]]], account: Account) -> dict[str, list[tuple[int, list[str]]]]:
    """The words that follow each keyword, line by line. The description, before the first, is dropped."""
    for _, words in lines:
        if words[0].casefold() == "surph2":
            break
        account.leave_out("lines of title above Surph2")
    given: dict[str, list[tuple[int, list[str]]]] = {}
    values: list[tuple[int, list[str]]] = []
    for count, (line, words) in enumerate(lines):
        values.append((line, []))
        for word in words if given or words[0].casefold() in _KEYWORDS else ():
            keyword = _KEYWORDS.get(word.casefold())
            if keyword == "captureHistories":
                return given
            if keyword:
                values = given[keyword] = [(line, [])]
            else:
                values[-1][1].append(word)
        if count > 10_000:
            break
    raise InputError("The file has no captureHistories line, and so no histories.")


def _history(line: int, words: list[str], declared: _Declared) -> tuple[str, int]:
    animals = 1
    if len(words) > 2 and words[-2] == ":":
        words, animals = words[:-2], whole_count(words[-1], line)
    if animals < 0:
        raise broken(line, "has a negative count. Write a removal as the code 2.")
    codes = words[1:] if declared.has_tags else words
    expected = declared.periods + 1 if declared.has_release else declared.periods
    if len(codes) < expected or (len(codes) > expected and not declared.has_covariates):
        tag = "after its tag " if declared.has_tags else ""
        raise broken(line, f"has {len(codes)} codes {tag}where nper and full_hist call for {expected}.")
    for code in codes[:expected]:
        if code not in (MISSED, SEEN, REMOVED):
            raise broken(line, f"has the code {quoted(code)}. Only 0 (missed), 1 (seen) and 2 (removed) can be read.")
    history = "".join(codes[:expected])
    return history if declared.has_release else SEEN + history, animals
