"""Files as people save them, files given by mistake, and the limits."""

import gzip
import re
import zipfile
from datetime import datetime, timedelta

import pytest
from histories import writing
from histories.writing import (
    LAYOUTS,
    SMOLTS,
    TABLES,
    choices_for,
    counts,
    gzipped,
    read,
    rows_of,
    saved,
    warned,
    workbook,
)

from ss_tui.errors import InputError
from ss_tui.histories import limits
from ss_tui.histories.choices import Choices
from ss_tui.histories.dates import DAY, HOUR, Calendar, date_of
from ss_tui.histories.doubts import Doubt
from ss_tui.histories.files import read_files

GROUPS = {"Río": SMOLTS, "Sur": {"1111": 2, "1010": 3, "1000": 4}}
ANY_FILE = {
    "gzip": gzipped,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": lambda text: text.rstrip("\n"),
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "a title": lambda text: "Spring smolts of 2024\n\n" + text,
    "accents apart from their letters": lambda text: text.replace("í", "i\u0301", 1),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
}
ANY_TABLE = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "padding": lambda text: text.replace(",", " , "),
    "quotes": lambda text: "".join('"' + '","'.join(row) + '"\n' for row in rows_of(text)),
    "rows of bare commas": lambda text: text.replace("\n", "\n,,\n"),
    "a comma at each line's end": lambda text: text.replace("\n", ",\n"),
    "a title in a cell": lambda text: "Spring smolts,,\nExported 1 June 2024,,\n,,\n" + text,
    "a workbook": lambda text: workbook(Notes=[["Ask Ann"]], Fish=[["Spring smolts"], [], *rows_of(text)]),
    "a gzipped workbook": lambda text: gzip.compress(workbook(Fish=rows_of(text))),
}


@pytest.mark.parametrize(
    ("layout", "form"),
    [(layout, form) for layout in LAYOUTS for form in ANY_FILE]
    + [(layout, form) for layout in TABLES for form in ANY_TABLE],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(layout, form):
    content = (ANY_FILE | ANY_TABLE)[form](layout(GROUPS))
    assert counts(read(content, **choices_for(layout, GROUPS))) == GROUPS


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("spell", [str.upper, str.lower])
def test_letter_case_does_not_matter(layout, spell):
    reading = read(spell(layout(GROUPS)), **choices_for(layout, GROUPS))
    assert counts(reading) == {spell(name): group for name, group in GROUPS.items()}


@pytest.mark.parametrize("layout", [writing.history_column, writing.site_columns])
def test_blanks_may_separate_the_columns(layout):
    assert counts(read(layout(GROUPS).replace(",", "   "), by="origin")) == GROUPS


@pytest.mark.parametrize(
    "text",
    [
        "2024-05-13 08:00:00",
        "2024-05-13T08:00:00Z",
        "5/13/2024 8:00:00 AM",
        "5/13/24 8:00",
        "13/05/2024 08:00",
        "13.05.2024 08:00",
        "13-May-24 08:00",
        "May 13, 2024 8:00 AM",
        "45425.3333333",
    ],
)
def test_dates_are_read_however_they_are_spelled(text):
    calendar = Calendar([text])
    assert str(date_of(calendar.moment(text))) == "2024-05-13"
    assert calendar.moment(text) % DAY == 8 * HOUR
    assert calendar.moments([text, ""]).tolist() == [calendar.moment(text), 0]
    assert calendar.moments([text, text]).tolist() == [calendar.moment(text)] * 2
    rewritten = re.sub(r"2024-05-\d\d [\d:]+", f'"{text}"', writing.atlas(GROUPS))
    assert counts(read(rewritten)) == GROUPS


@pytest.mark.parametrize(
    "form", ["%m/%d/%Y %I:%M:%S %p", "%Y-%m-%dT%H:%M:%S.%fZ", "%d %B %Y %H:%M:%S", "%d.%m.%y %I:%M %p"]
)
def test_a_column_of_times_is_read_as_the_standard_library_wrote_it(form):
    step = timedelta(seconds=1777 if "%S" in form else 1740)
    times = [datetime(2024, 4, 28) + number * step for number in range(600)]
    texts = [time.strftime(form).removeprefix("0").replace(" 0", " ") for time in times]
    expected = [(time - datetime.min).total_seconds() + DAY for time in times]
    assert Calendar(texts).moments(texts).tolist() == expected


@pytest.mark.parametrize(
    ("content", "answer"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        (gzipped(""), "empty"),
        (workbook(Fish=[]), "empty"),
        ("ch,freq\n", "no rows of data"),
        ("tag,Trap,Weir,Dam\n", "no rows of data"),
        ("Tag Code,Event Type Name,Event Site Code Value\n", "no rows of data"),
        ("proc chmatrix occasions=3 groups=1;\n", "no capture histories"),
        ('format = 1\n[[study]]\ndesign = "ricker"\n', "a session"),
        (b"\x89PNG\r\n\x1a\n" + bytes(50), "a picture"),
        (b"\xff\xd8\xff\xe0" + bytes(50), "a picture"),
        (b"%PDF-1.7\n", "PDF"),
        (bytes(range(256)), "neither text nor a workbook"),
        (gzipped(writing.mark(GROUPS))[:-20], "damaged or cut short"),
        (workbook(Fish=[["ch"], ["101"]])[:-30], "damaged"),
        ("Dear Ann,\nthe fish are in.\nBob\n", "not a layout"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_file_without_histories_is_told_for_what_it_is(content, answer):
    with pytest.raises(InputError, match=answer):
        read(content)


def test_a_missing_file_and_a_folder(tmp_path):
    for path, answer in ((tmp_path / "none.csv", "no such file"), (tmp_path, "folder")):
        with pytest.raises(InputError, match=answer):
            read_files([path], Choices())


def test_every_row_left_out_is_counted_by_its_reason():
    reading = read("Spring smolts\nch,freq\n111,4\n\n,\n# checked\nch,freq\n100,5\nTotal,9\n")
    assert counts(reading) == {"all": {"111": 4, "100": 5}}
    assert reading.account.left_out == {
        "lines of title above the table": 1,
        "empty rows": 2,
        "comment lines": 1,
        "rows that repeat the header": 1,
        "rows of totals": 1,
    }


@pytest.mark.parametrize("layout", [writing.site_columns, writing.ptagis])
def test_stray_quotation_marks_do_not_swallow_rows_unnoticed(layout):
    choices = choices_for(layout, GROUPS)
    assert "quotation" not in warned(read(layout(GROUPS), **choices))
    dittoed = layout(GROUPS).replace(",Río,", ',",', 4)
    assert "inside quotation marks, read as part of a cell above them: 2" in warned(read(dittoed, **choices))


def test_of_two_sheets_with_histories_one_must_be_chosen():
    content = workbook(Spring=[["ch"], ["111"], ["101"]], Autumn=[["ch"], ["110"], ["110"]])
    with pytest.raises(Doubt, match="--sheet"):
        read(content)
    assert counts(read(content, sheet="autumn")) == {"all": {"110": 2}}


def test_a_flag_that_the_layout_cannot_use_is_refused():
    with pytest.raises(InputError, match="--by has no use"):
        read(writing.mark(GROUPS), by="origin")


def test_a_file_past_a_gigabyte_is_refused_unread():
    path = saved("ch\n101\n")
    with open(path, "ab") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(InputError, match="1 GB"):
        read_files([path], Choices())


def test_the_limits_hold_for_a_gzip_file_as_unpacked(monkeypatch):
    with pytest.raises(InputError, match="5,000,000 rows"):
        read(gzipped("ch\n" + "101\n" * 5_000_001))
    with pytest.raises(InputError, match="8 MB"):
        read(gzipped("1" * 9 * 2**20))
    monkeypatch.setattr(limits, "MAX_BYTES", 10**5)
    with pytest.raises(InputError, match="as unpacked"):
        read(gzipped("ch\n" + "101\n" * 30_000))


def test_the_limits_hold_for_a_workbook_as_unpacked(monkeypatch):
    with pytest.raises(InputError, match="30,000,000 cells"):
        read(workbook(Fish="".join(f'<row><c r="{"A" * (n % 3 + 1)}{n}000"><v>1</v></c></row>' for n in range(1, 99))))
    content = workbook(Fish=[["ch"], *[["101"]] * 5000])
    monkeypatch.setattr(limits, "MAX_BYTES", 2 * len(content))
    with pytest.raises(InputError, match="as unpacked"):
        read(content)


def spreadsheet(rows):
    """An .ods file, in which one row or cell can stand for very many."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile("made.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Fish">'
            + "".join(
                f'<table:table-row table:number-rows-repeated="{down}">'
                f'<table:table-cell table:number-columns-repeated="{across}" {value}/></table:table-row>'
                for value, down, across in rows
            )
            + "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    with open("made.ods", "rb") as file:
        return file.read()


def test_the_repeats_of_an_ods_file_count_towards_the_limit():
    one = 'office:value-type="float" office:value="1"'
    assert counts(read(spreadsheet([(one, 30, 3), ("", 1_048_000, 16_384)]))) == {"all": {"111": 30}}
    for rows in ([(one, 9000, 9000)], [(one, 1, 9000), ("", 9000, 1), (one, 1, 1)]):
        with pytest.raises(InputError, match="30,000,000 cells"):
            read(spreadsheet(rows))


@pytest.mark.parametrize("text", ["1" * 101 + " 1;\n", "ch\n" + "01" * 51 + "\n", ("1," * 100 + "0\n") * 3])
def test_over_100_occasions_are_refused(text):
    with pytest.raises(InputError, match="limit is 100"):
        read(text)


def test_progress_reaches_the_end_and_can_cancel():
    path, shares = saved("ch\n" + "101\n" * 100_000), []
    read_files([path], Choices(), shares.append)
    assert shares[-1] == 1
    assert any(0 < share < 1 for share in shares)

    def cancel(done):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        read_files([path], Choices(), cancel)
