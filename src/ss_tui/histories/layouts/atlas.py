"""ATLAS: no header, and a row for each fish and site, in river order."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ss_tui.errors import listed, quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.dates import Calendar
from ss_tui.histories.limits import check_length
from ss_tui.histories.reading import RELEASE, Account, GroupCounts, Reading, apart, broken, followed
from ss_tui.histories.rows import rows_of
from ss_tui.histories.table import Table
from ss_tui.model.stats.histories import MISSED, REMOVED, SEEN

NAME = "ATLAS"
CHOICES = ()
_GROUP, _LOT, _TAG, _ACTIVATED, _RELEASED, _SITE, _CODE, _TIME = range(8)


@dataclass(slots=True)
class _Fish:
    group: str
    line: int
    sites: tuple[str, ...] = ()
    codes: str = ""
    last_seen: int = 0


def recognises(table: Table) -> bool:
    """Its rows have dates, a site's name and a code."""
    dates = Calendar(cell for row in table.sample for cell in row[: _RELEASED + 3])

    def is_dated(row: Sequence[str]) -> bool:
        return any(map(dates.moment, row[_ACTIVATED : _RELEASED + 1]))

    def is_row(row: Sequence[str]) -> bool:
        return len(row) > _CODE and _code(row).isdecimal() and is_dated(row) and bool(row[_SITE])

    rows = [row for row in table.sample if is_row(row)]
    if len(rows) <= len(table.sample) / 3 or any(cell for row in rows for cell in row[_TIME + 1 :]):
        return False
    if sum(_code(row) in (MISSED, SEEN, REMOVED) for row in rows) < 0.7 * len(rows):
        return False  # A count of hits, or an antenna's number.
    codes = (MISSED, SEEN, "0.0", "1.0")
    if any(sum(cell in codes for row in rows for cell in row[i : i + 1]) > 0.9 * len(rows) for i in (_SITE, _TIME)):
        return False  # A column for each site, after a date.
    table.find_data(is_dated)
    table.width = _TIME + 1
    return True


def read(table: Table, choices: Choices, account: Account) -> Reading:
    counted = GroupCounts(account)
    school = _fish(table, counted, account)
    sites = _river_order(school, account)
    for fish in school:
        codes = dict(zip(fish.sites, fish.codes, strict=True))
        history = SEEN + "".join(codes.get(site, MISSED) for site in sites)
        counted.add(fish.group, followed(history, 1, account))
    return Reading(NAME, apart([RELEASE, *sites]), counted.histories(len(sites) + 1), account, implied_release=True)


def _code(row: Sequence[str]) -> str:
    return row[_CODE].removesuffix(".0")


def _fish(table: Table, counted: GroupCounts, account: Account) -> Collection[_Fish]:
    dates = Calendar(table.sample_of(_TIME))
    school: dict[tuple[str, str], _Fish] = {}
    spellings: dict[str, str] = {}
    routes: dict[tuple[str, ...], tuple[str, ...]] = {}
    timed, early = Counter[str](), Counter[str]()
    for line, row in rows_of(table, account):
        if not (row[_TAG] and row[_SITE]):
            raise broken(line, "has no tag or no site.")
        group, site = counted.name_of(row[_GROUP]), spellings.setdefault(row[_SITE].casefold(), row[_SITE])
        check_length(len(spellings) + 1)
        fish = school.setdefault((group, row[_TAG].upper()), _Fish(group, line))
        if site in fish.sites:
            raise broken(line, f"is a second row for tag {quoted(row[_TAG])} at {quoted(site)}. Remove one.")
        code = _code(row) or (MISSED if REMOVED in fish.codes else "")
        if code not in (MISSED, SEEN, REMOVED):
            raise broken(line, f"has the code {quoted(row[_CODE])}. Write 0 (missed), 1 (seen) or 2 (removed).")
        route = (*fish.sites, site)
        fish.sites = routes.setdefault(route, route)
        fish.codes += code
        if code != MISSED and (moment := dates.moment(row[_TIME])):
            timed[site] += fish.last_seen > 0
            early[site] += moment < fish.last_seen
            fish.last_seen = moment
    if backwards := [site for site in timed if early[site] > timed[site] / 2]:
        account.warn(
            f"Most fish reach {listed(backwards)} earlier than the site listed before. Are the rows in river order?",
            "If not, give the order with --sites.",
            "If not, press {s} to order the sites.",
        )
    return school.values()


def _river_order(school: Collection[_Fish], account: Account) -> tuple[str, ...]:
    """Every fish of a group has the same rows. A group released lower down may lack some sites altogether."""
    routes = Counter((fish.group, fish.sites) for fish in school)
    usual: dict[str, tuple[str, ...]] = {}
    for group, sites in sorted(routes, key=lambda route: (routes[route], len(route[1]))):
        usual[group] = sites
    order = max(usual.values(), key=len, default=())
    for fish in school:
        expected = usual[fish.group]
        if fish.sites != expected or fish.sites != tuple(site for site in order if site in fish.sites):
            raise broken(
                fish.line,
                f"starts a fish with rows for {listed(fish.sites)}, where others have "
                f"{listed(order if fish.sites == expected else expected)}. "
                "Give each fish a row for every site, in river order.",
            )
    for group, sites in usual.items():
        if absent := [site for site in order if site not in sites]:
            account.warn(f"Group {quoted(group)} has no rows for {listed(absent)}, and counts as missed there.")
    return order
