"""A table with a column for each site or occasion, between other columns."""

import shlex
from collections.abc import Collection, Sequence

from ss_tui.errors import InputError, listed
from ss_tui.histories.choices import Choices, sites_text
from ss_tui.histories.doubts import Answer, Doubt, Question, SiteOffer
from ss_tui.histories.layouts import cell_codes as cell
from ss_tui.histories.layouts import history_column
from ss_tui.histories.layouts.animal_rows import AnimalRows, count_columns
from ss_tui.histories.layouts.site_finding import Profiles, sample_profiles, site_columns_of
from ss_tui.histories.layouts.site_rows import SEEN_CODES, Decoder, agree, survey_of
from ss_tui.histories.reading import RELEASE, Account, Reading, apart
from ss_tui.histories.rows import batches_of
from ss_tui.histories.separators import filled
from ss_tui.histories.site_names import matches
from ss_tui.histories.table import Table

NAME = "a column for each site"
CHOICES = ("by", "release", "above_one")


def recognises(table: Table) -> bool:
    """With a history column too, these win if they agree with it, since they have names.

    A column that only looks like one loses to as many sites as it has digits.
    """
    digits = 0
    if history_column.recognises(table) and (column := history_column.history_column(table)) is not None:
        if _spelled_out(table) or history_column.is_named(table):
            return bool(_spelled_out(table))
        digits = max(map(len, table.sample_of(column)), default=0)
    return _find_data(table) and len(site_columns_of(table, sample_profiles(table))[0]) >= max(digits, 2)


def ask_of_traits(table: Table) -> Doubt | None:
    """Where there would be sites enough, but for their names: Released and Recaptured, say."""
    profiles = sample_profiles(table)
    names = [
        name
        for name, profile in zip(table.header, profiles, strict=False)
        if name and set(profile) <= {cell.ZERO, cell.ONE}
    ]
    if len(names) < 2:
        return None
    question = Question(
        f"The columns of 0 and 1 are {listed(names)}, and some are named like traits of an animal. Are they sites?",
        [Answer("Yes, in that order", {"sites": apart(names)})],
        [table.names, *table.sample[:3]],
    )
    return Doubt(question, f"If so, list them: --sites {shlex.quote(sites_text(apart(names)))}")


def names_its_columns(table: Table, choices: Choices) -> bool:
    """Whether the sites that the user chose are columns, however the table looks to us."""
    wanted = {name.casefold() for together in choices.sites for name in together} - {RELEASE.casefold()}
    if all(name.isdecimal() and len(name) < 3 for name in wanted):
        return False
    return table.find_header(lambda row: wanted <= {name.casefold() for name in row})


def read(table: Table, choices: Choices, account: Account) -> Reading:
    survey, spelled_out = survey_of(table, choices), _spelled_out(table)
    found, sums = (spelled_out, []) if spelled_out else site_columns_of(table, survey.profiles)
    picked = _picked(table, choices, found)
    columns = sorted({*found, *picked})
    if not columns:
        raise InputError("The first rows have columns of 0 and 1 for the sites, and the later rows do not.")
    names = [table.header[i] for i in columns] if table.header else [str(i) for i in range(1, len(columns) + 1)]
    if len({name.casefold() for name in names}) < len(names):
        raise InputError(f"Two of the sites' columns have the same name, among {listed(names)}. Rename one.")
    history = history_column.history_column(table) if spelled_out else None
    counts = [i for i in count_columns(table) if i not in (*columns, *sums)]
    rows = AnimalRows(table, choices, account, counts)
    decoder = Decoder(table, survey, columns, picked, None if picked else history, rows, account)
    decoder.takes_first_as_release |= choices.release == "first"
    for batch in batches_of(table, account):
        decoder.add(batch)
    decoder.finish()
    flags = _flags(table, survey.profiles, [*columns, *sums, *counts], cell.style_of(survey.profiles[columns[0]]))
    if not picked:
        _say_which(table, columns, sums, flags, survey.profiles, account)
    used = [*columns, *sums] if history is None else [*columns, history]
    reading = rows.finish(Reading(NAME, apart(names), rows.groups(), account), used)
    seen = {table.names[i]: sum(survey.profiles[i][code] for code in SEEN_CODES) for i in flags if table.header}
    return reading._replace(on_offer=SiteOffer(doubtful=seen))


def _find_data(table: Table) -> bool:
    """Digits show where the data start. A header may have an X or a date in it, so other styles go by its names."""
    coder = cell.Coder(table.text.is_sheet)

    def has_digits(row: Sequence[str]) -> bool:
        numbers = [int(text) for text in row if text.isascii() and text.isdecimal() and len(text) < 4]
        numbers_the_sites = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        return bool({cell.ZERO, cell.ONE} & set(coder.codes(row))) and not numbers_the_sites

    def is_header(row: Sequence[str]) -> bool:
        codes = coder.codes(row)
        is_marked = sum(map(codes.count, (cell.YES, cell.NO, cell.CROSS, cell.ZERO))) > 1
        return len(filled(row)) > table.width / 2 and cell.OTHER in codes and not is_marked

    def has_sites(styles: Collection[cell.Style]) -> bool:
        profiles = sample_profiles(table)
        columns = site_columns_of(table, profiles)[0]
        return len(columns) > 1 and cell.style_of(profiles[columns[0]]) in styles

    if table.find_data(has_digits) and has_sites([cell.DIGITS]):
        return True
    if not table.find_header(is_header):
        return False
    if len(table.sample) > 1 and not table.sample[0][0] and set(coder.codes(filled(table.sample[0]))) == {cell.OTHER}:
        table.find_data(table.sample[1].__eq__)  # A header of two rows.
    return has_sites(cell.STYLES)


def _picked(table: Table, choices: Choices, found: Sequence[int]) -> list[int]:
    picked = []
    for name in (name for together in choices.sites for name in together) if table.header else ():
        if several := matches(name, [table.names[i] for i in found]):
            picked += [found[i] for i in several]
        elif name.casefold() != RELEASE.casefold() or table.find(name) is not None:
            picked.append(table.column(name))
    return picked


def _spelled_out(table: Table) -> list[int]:
    """The neighbouring columns, if any, that say what the history column says in most rows."""
    history = history_column.history_column(table) if table.header else None
    if history is None:
        return []
    coder = cell.Coder(table.text.is_sheet)
    rows = [(row[history], coder.codes(row)) for row in table.sample[:200] if len(row) >= table.width]
    length = max((len(history_column.unwrapped(written)) for written, _ in rows), default=0)
    best, most = [], len(rows) / 2
    for first in range(table.width - length + 1) if length > 1 else ():
        columns = list(range(first, first + length))
        if history not in columns and table.header[first]:
            agreeing = sum(agree(written, codes[first : first + length]) for written, codes in rows)
            if agreeing > most:
                best, most = columns, agreeing
    return best


def _flags(table: Table, profiles: Profiles, taken: Collection[int], style: cell.Style) -> list[int]:
    """The other columns that look just as sites do."""
    codes = {style.seen, style.missed, cell.ZERO, cell.ONE, cell.ABSENT}
    return [i for i in range(table.width) if i not in taken and {cell.ABSENT} != set(profiles[i]) <= codes]


def _say_which(
    table: Table,
    columns: Sequence[int],
    sums: Sequence[int],
    flags: Sequence[int],
    profiles: Profiles,
    account: Account,
) -> None:
    names, style = table.names, cell.style_of(profiles[columns[0]])
    written = "" if style is cell.DIGITS else f" of {style.words}"
    account.say(
        f"The sites are the {len(columns)} columns{written} from {names[columns[0]]} to {names[columns[-1]]}.",
        "--sites picks and orders them.",
    )
    if sums:
        account.say(f"Columns that only add up the sites, and are left out: {listed([names[i] for i in sums])}.")
    if flags:
        account.warn(
            f"Other columns are written as the sites are, and were not taken for sites: "
            f"{listed([names[i] for i in flags])}.",
            "To take them, name all the sites with --sites.",
            "To take them, press {s}.",
        )
    unnamed = [i for i, name in enumerate(table.header) if not name and i > columns[-1]]
    notes = sum(profiles[i].total() - profiles[i][cell.ABSENT] for i in unnamed)
    account.leave_out("cells of notes beside the table", notes)
