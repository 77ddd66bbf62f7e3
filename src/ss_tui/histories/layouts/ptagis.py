"""A PTAGIS complete tag history: a row for each time that a tag was marked, observed, recaptured or recovered."""

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from ss_tui.errors import InputError, folded, nearest, quoted
from ss_tui.histories.choices import Choices, Sites, SitesNeeded, sites_text
from ss_tui.histories.dates import UNREADABLE, YEAR, Calendar, day_text
from ss_tui.histories.limits import check_occasions
from ss_tui.histories.reading import EVERYONE, Account, GroupCounts, Reading, broken
from ss_tui.histories.site_order import Passages, guess_sites
from ss_tui.histories.table import Table, plain_name

NAME = "PTAGIS tag history"
CHOICES = ("by",)
_TAG = ("Tag Code", "Tag")
_SITE = ("Event Site Code Value", "Event Site Code")
_TYPE = ("Event Type Name", "Event Type")
_TIME = ("Event Date Time Value", "Event Date Time", "Event Date MMDDYYYY", "Event Date", "Event Time")
_RELEASE_TIME = ("Event Release Date Time Value", "Event Release Date Time", "Event Release Date")
_MARK, _DUPLICATE, _DETECTION = range(3)
_SEASON = 120
"""Days."""
_MOST_SITES = 5000


class _Columns(NamedTuple):
    """The user chose them. Where one is missing we read another, whose cells then mean nothing."""

    tag: int
    site: int
    kind: int
    time: int
    release_time: int

    @classmethod
    def of(cls, table: Table) -> "_Columns":
        tag, site = table.find(*_TAG), table.find(*_SITE)
        if tag is None or site is None:
            raise InputError(
                f"A PTAGIS tag history needs the columns {_TAG[0]} and {_SITE[0]}. Add them to the query, with "
                f"{_TYPE[0]} and {_TIME[0]}."
            )
        kind, time, released = (table.find(*names) for names in (_TYPE, _TIME, _RELEASE_TIME))
        time = site if time is None else time
        return cls(tag, site, site if kind is None else kind, time, time if released is None else released)


class _Kinds(dict[str, int]):
    def __missing__(self, text: str) -> int:
        kind = {"mark": _MARK, "markduplicate": _DUPLICATE}.get(folded(text), _DETECTION)
        if len(self) < _MOST_SITES:
            self[text] = kind
        return kind


class _Tags:
    """What is known of each tag, in lists by its number, which take far less memory than an object each."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.seen: list[int] = []
        """One bit for each occasion, the release highest."""
        self.released: list[int] = []
        self.latest: list[int] = []
        self.group: list[str] = []


def recognises(table: Table) -> bool:
    def is_header(row: Sequence[str]) -> bool:
        names = set(map(plain_name, row))
        return sum(any(plain_name(name) in names for name in column) for column in (_TAG, _SITE, _TYPE)) >= 2

    return table.find_header(is_header)


def read(table: Table, choices: Choices, account: Account) -> Reading:
    columns = _Columns.of(table)
    if not choices.sites:
        raise _sites_needed(table, columns)
    check_occasions(len(choices.sites))
    counted = GroupCounts(account)
    tags, known, marks = _follow(table, columns, choices, counted, account)
    for (group, seen), animals in Counter(zip(tags.group, tags.seen, strict=True)).items():
        counted.add(group, f"{seen:0{len(choices.sites)}b}", animals)
    _check_sites(choices.sites, known, marks, account)
    _warn_of_dates(tags, marks, account)
    account.warn("A tag history does not show removals. Fish that were barged or sampled at a site count as dead.")
    if choices.by:
        account.say(f"The groups are those of {table.names[table.column(choices.by)]}, on each tag's Mark row.")
    else:
        account.say("All tags are pooled.", "Split them with --by COLUMN.")
    others = [name for i, name in enumerate(table.names) if i not in (columns.tag, columns.kind, columns.time)]
    sites = tuple(tuple(name.upper() for name in together) for together in choices.sites)
    return Reading(NAME, sites, counted.histories(len(sites)), account, columns=others)


def _follow(
    table: Table, columns: _Columns, choices: Choices, counted: GroupCounts, account: Account
) -> tuple[_Tags, set[str], int]:
    """The tags, the sites, and the number of Mark rows. The loop runs millions of times: keep it lean."""
    occasions = len(choices.sites)
    listed = {name.upper(): 1 << (occasions - 1 - i) for i, together in enumerate(choices.sites) for name in together}
    by = table.column(choices.by) if choices.by else None
    tags, kinds, days = _Tags(), _Kinds(), Calendar(table.sample_of(columns.time))
    numbers, seen, released, latest, groups = tags.numbers, tags.seen, tags.released, tags.latest, tags.group
    tag_at, site_at, kind_at, time_at, released_at = columns
    width = table.width
    bits: dict[str, int] = {}
    unlisted = marks = count = 0
    with table.raw_rows(account) as rows:
        for row in rows:
            count += 1
            if len(row) != width or (bit := bits.get(row[site_at])) is None or not row[tag_at]:
                if not (row := _event(table, columns, row, rows.line_num, account)):
                    continue
                bit = bits[row[site_at]] = listed.get(row[site_at].strip().upper(), 0)
                _check_site_count(len(bits))
            if (number := numbers.get(row[tag_at])) is None:
                number = numbers.setdefault(_tag_code(row[tag_at], rows.line_num), len(seen))
                if number == len(seen):
                    seen.append(0)
                    released.append(UNREADABLE)
                    latest.append(UNREADABLE)
                    groups.append(EVERYONE if by is None else counted.name_of(row[by]))
            kind = kinds[row[kind_at]]
            if kind == _DETECTION:
                if bit and (day := days[row[time_at].partition(":")[0]]) > latest[number]:
                    latest[number] = day
            elif kind == _MARK:
                marks += 1
                released[number] = days[row[released_at].partition(":")[0]] or days.day(row[time_at])
                if by is not None:
                    groups[number] = counted.name_of(row[by])
            else:
                account.leave_out("rows of Mark Duplicate")
                continue
            if bit:
                seen[number] |= bit
            else:
                unlisted += 1
        table.warn_of_joined_lines(count, rows.line_num, account)
    account.leave_out("rows at sites that are not listed", unlisted)
    return tags, {site.strip().upper() for site in bits}, marks


def _event(table: Table, columns: _Columns, raw: list[str], line: int, account: Account) -> list[str]:
    """The slow and careful way with a row. Empty if it is not an event."""
    row = table.tidy(raw, line, account)
    if row and not row[columns.site]:
        raise broken(line, "has no site. Fill it in, or remove the row.")
    if row and len(raw) <= max(columns.tag, columns.site, columns.kind, columns.time):
        raise broken(line, f"has {len(raw)} cells, and the header has {table.width}. Was the file cut short?")
    return raw if row and len(raw) == table.width else row or []


def _tag_code(text: str, line: int) -> str:
    tag = text.strip().upper()
    if not tag:
        raise broken(line, "has no tag. Fill it in, or remove the row.")
    if "E+" in tag:
        raise broken(
            line, f"has the tag {quoted(text)}, which a spreadsheet has rounded. Export it again, with tags as text."
        )
    return tag


def _check_site_count(sites: int) -> None:
    if sites > _MOST_SITES:
        raise InputError(f"The file names more than the limit of {_MOST_SITES:,} sites. Are its columns out of line?")


def _check_sites(sites: Sites, known: set[str], marks: int, account: Account) -> None:
    if not known:
        raise InputError("The file has a header, and no rows of data below it.")
    for name in (name for together in sites for name in together if name.upper() not in known):
        match = nearest(name, sorted(known))
        problem = f"The file has no row for the site {quoted(name)}." + (f" Did you mean {match}?" if match else "")
        if marks and not any(release.upper() in known for release in sites[0]):
            raise InputError(f"{problem} The first site is the release.")
        account.warn(problem)
    if not marks:
        account.warn(
            "The file has no Mark rows, so the fish that were never seen are missing, and survival from release "
            "cannot be had. Each fish counts only from the first listed site that saw it."
        )


def _warn_of_dates(tags: _Tags, marks: int, account: Account) -> None:
    followed = set(compress(tags.released, tags.seen)) - {UNREADABLE}
    if marks and not followed:
        account.warn("No dates could be read, so nothing shows whether these fish are from one season.")
    if followed and max(followed) - min(followed) > _SEASON:
        account.warn(
            f"Marking spans seasons, from {day_text(min(followed))} to {day_text(max(followed))}. "
            "The estimates are averages over fish that may have fared very differently."
        )
    seen_again = compress(zip(tags.released, tags.latest, strict=True), tags.latest)
    late = sum(0 < released < latest - YEAR for released, latest in seen_again)
    if late:
        account.warn(
            f"Tags seen over a year after release: {late:,}. They may be returning adults or shed tags, "
            "and count here as detections."
        )


def _sites_needed(table: Table, columns: _Columns) -> InputError:
    passages = Passages()
    for tag, site, is_mark, moment in _events(table, columns):
        passages.add(tag, site, is_mark, moment)
        _check_site_count(len(passages.sites))
    if not passages.sites:
        return InputError("The file has a header, and no rows of data below it.")
    animals, guess = guess_sites(passages)
    return SitesNeeded(
        "A PTAGIS tag history does not say which sites to use, or their order. These are its sites, with the tags "
        "seen at each, in the order that the same tags pass them:\n  "
        + "\n  ".join(_in_lines(f"{site} {count:,}" for site, count in animals.items()))
        + "\nOur guess follows, to check and edit. The release is first, and + merges sites:\n"
        f"  --sites {shlex.quote(sites_text(guess))}",
        animals,
        guess,
    )


def _events(table: Table, columns: _Columns) -> Iterator[tuple[str, str, bool, float]]:
    kinds, days, account = _Kinds(), Calendar(table.sample_of(columns.time)), Account()
    with table.raw_rows(account) as rows:
        for row in rows:
            is_plain = len(row) == table.width and row[columns.site] not in ("", " ", table.header[columns.site])
            if is_plain or (row := _event(table, columns, row, rows.line_num, account)):
                kind = kinds[row[columns.kind]]
                if kind != _DUPLICATE:
                    tag, site = _tag_code(row[columns.tag], rows.line_num), row[columns.site].strip().upper()
                    yield tag, site, kind == _MARK, days.moment(row[columns.time])


def _in_lines(items: Iterator[str]) -> list[str]:
    lines = [""]
    for item in items:
        if len(lines[-1]) + len(item) > 74:
            lines.append("")
        lines[-1] += f"{item};  "
    return [line.rstrip("; ") for line in lines]
