"""A layout is recognised on evidence: what is not a history is refused, left out, or read for what it is."""

import random
import shlex
import zipfile
from collections import Counter

import pytest
from histories import writing
from histories.writing import SMOLTS, animals, as_csv, counts, read, said, saved, warned, workbook

import ss_tui
from ss_tui.errors import InputError
from ss_tui.histories import text
from ss_tui.histories.doubts import Doubt

FISH = [(tag, history) for tag, _, history in animals({"all": SMOLTS})]
HEADER = ["tag", "Release", "Weir", "Dam", "Sea"]
SEEN = [sum(history[i] == "1" for _, history in FISH) for i in range(4)]


def table(header=HEADER, row=lambda n, history: history, below=()):
    return as_csv([header, *([tag, *row(n, history)] for n, (tag, history) in enumerate(FISH)), *below])


def written_as(seen, missed):
    return lambda n, history: [seen if code == "1" else missed for code in history]


def told(reading):
    return f"{said(reading)} {warned(reading)} {dict(reading.account.left_out)}"


@pytest.mark.parametrize(
    ("content", "mention"),
    [
        (table([*HEADER, "Transported?"], lambda n, h: [*h, n % 2]), "Transported?"),
        (table(["tag", "fin_clip", *HEADER[1:]], lambda n, h: [n % 2, *h]), "fin_clip"),
        (table([*HEADER, "Seen at"], lambda n, h: [*h, h.count("1")]), "add up the sites, and are left out: Seen at"),
        (table([*HEADER, "later"], lambda n, h: [*h, h[1:].count("1")]), "left out: later"),
        (table([*HEADER, "n"], lambda n, h: [*h, h.count("1")]), "left out: n"),
        (table([*HEADER, "month"], lambda n, h: [*h, 10 + n % 2]), "4 columns"),
        (table(below=[["", *SEEN]]), "rows of totals"),
        (table(below=[["All fish", *SEEN]]), "rows of totals"),
        (table(below=[["spare1"], ["spare2", "", "", "", ""]]), "'tags with no codes': 2"),
        (table(row=written_as("X", ""), below=[["spare1"]]), "'tags with no codes': 1"),
        (table(row=lambda n, h: [*h, "", "lost its fin"] if n == 3 else h), "notes beside the table': 1"),
        (table(row=written_as("Y", "N"), below=[["", *SEEN]]), "Y and N"),
        (table([*HEADER, "Ripe"], lambda n, h: [*h, "YN"[n % 2]]), "4 columns from Release to Sea"),
        (table(["tag", "tagged on", *HEADER[1:]], lambda n, h: ["5/1/24", *written_as("5/9/24", "")(n, h)]), "dates"),
        ("tag,2023,,2024,\n" + table(["", "spring", "fall", "spring", "fall"]), "2023 spring to 2024 fall"),
        (table(["tag", "Marked", "Recapture1", "Recapture2", "Recapture3"]), "Marked to Recapture3"),
        (table(["tag", "Hatchery Weir", "Wild River", "Deadwood", "Adult ladder"]), "4 columns"),
        ("H: S:\n/* 1 is\nseen */\n" + "".join(f"{h} {n} /* so */\n" for h, n in SMOLTS.items()), "comment lines"),
        ("".join(f"{h} {n}.0;\n" for h, n in SMOLTS.items()), ""),
    ],
    ids=lambda value: value[:30],
)
def test_only_the_animals_and_their_sites_are_taken(content, mention):
    reading = read(content)
    assert list(counts(reading).values()) == [SMOLTS]
    assert mention in told(reading)


def test_a_tag_with_no_marks_was_never_seen_if_nothing_else_writes_its_misses():
    assert counts(read(table(["tag", *HEADER[2:]], lambda n, h: written_as("x", "")(n, h[1:])))) == {"all": SMOLTS}


def test_a_trait_is_a_site_if_it_is_listed():
    with pytest.raises(Doubt, match=r"--sites Released,Recaptured$"):
        read("tag,Released,Recaptured\na1,1,0\na2,1,1\na3,1,1\n")
    assert counts(read(table([*HEADER[:4], "dead"]), "Release,Weir,Dam,dead")) == {"all": SMOLTS}


def test_tags_may_start_afresh_in_each_group():
    rows = [[n, group, *history] for group in ("a", "b") for n, (_, history) in enumerate(FISH)]
    assert read(as_csv([["id", "group", *HEADER[1:]], *rows])).animals == 160
    assert counts(read(as_csv([["id", "pen", *HEADER[1:]], *rows]), by="pen")) == {"a": SMOLTS, "b": SMOLTS}


@pytest.mark.parametrize(
    ("content", "answer"),
    [
        (table(below=[[FISH[0][0], 1, 0, 0, 0]]), "on lines 2 and 82"),
        (table([*HEADER, "year"], lambda n, h: [*h, 2020 + n % 4], [[FISH[0][0], 1, 0, 0, 0, 2021]]), "--by"),
        ("tag,ch\na1,101\nb2,110\na1,111\n", "on lines 2 and 4"),
        ("reader,antenna\n" + "A,01\nA,02\nB,01\n" * 9, "No columns of this table hold capture histories"),
        ("plot,config\n" + "A,100\nA,110\nB,100\n" * 9, "No columns of this table hold capture histories"),
        ("Released,2021,2022,2023,Never\n22,11,2,0,9\n60,0,24,1,35\n78,0,0,34,44\n", "m-array"),
        ("year;R;2;3;4\n1;22;11;2;0\n2;60;;24;1\n3;78;;;34\n", "m-array"),
        (table(row=lambda n, h: [1, 10 * int(h[1]) + n % 2, *h[2:]]), "--above-one"),
        (table(row=lambda n, h: [*h[:3], "#REF!"]), 'Line 2 has the spreadsheet error #REF! under "Sea"'),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_not_a_history_is_refused(content, answer):
    with pytest.raises(InputError, match=answer):
        read(content)


def test_a_dot_for_some_animals_is_refused_until_its_occasion_is_dropped():
    content = "1111 5;\n1.01 2;\n1010 3;\n"
    with pytest.raises(Doubt, match=r"--sites 1,3,4$") as caught:
        read(content)
    assert "write 0" not in str(caught.value)
    assert counts(read(content, "1,3,4")) == {"1": {"111": 5, "101": 2, "110": 3}}


def test_a_blank_code_after_a_removal_and_long_histories_in_quotes_are_read():
    assert counts(read(writing.atlas({"a": {"120": 1, "111": 2}}).replace("Dam,0", "Dam,"))) == {
        "a": {"120": 1, "111": 2}
    }
    long = ["11" + "0" * 14, "101" + "0" * 13]
    assert counts(read('"ch"\n' + "".join(f'"{history}"\n' for history in long))) == {"all": dict.fromkeys(long, 1)}


def test_utf16_whose_line_ends_were_damaged_is_repaired():
    damaged = table().replace("\n", "\r\n").encode("utf-16").replace(b"\n", b"\r\n")
    assert counts(read(damaged)) == {"all": SMOLTS}


@pytest.mark.parametrize("block", [50, text.BLOCK])
def test_quotes_may_hold_separators_and_line_ends(block, monkeypatch):
    monkeypatch.setattr(text, "BLOCK", block)
    notes = ["fine", "thin, scarred", "two\nlines", 'a 6" cut']
    content = table([*HEADER, "note"], lambda n, h: [*h, notes[n // 20]]).replace("fine", '"fine"')
    assert {group.name: group.animals for group in read(content, by="note").groups} == dict.fromkeys(
        (note.replace("\n", "") for note in notes), 20
    )


def sheet(extra_in_row_3="", below=""):
    rows = [writing.sheet_row(n, row) for n, row in enumerate([HEADER, *([tag, *h] for tag, h in FISH)], 1)]
    rows[2] = rows[2].replace("</row>", f"{extra_in_row_3}</row>")
    return "".join(rows) + below


@pytest.mark.parametrize("error", ["#REF!", "#N/A"])
def test_an_error_cell_is_refused_with_its_place_and_text(error):
    broken = sheet().replace('<c r="D3"><v>1</v></c>', f'<c r="D3" t="e"><f>A1</f><v>{error}</v></c>')
    with pytest.raises(InputError, match=f"Cell D3 has the spreadsheet error {error}"):
        read(workbook(Fish=broken))


def test_formatted_cells_and_a_stray_one_take_no_room():
    formatted = sheet('<c r="XFD3" s="0"/>', '<row r="1048576"><c r="A1048576" s="0"></c></row>')
    assert counts(read(workbook(Fish=formatted))) == {"all": SMOLTS}
    stray = sheet('<c r="XFD3"><v>7</v></c>', '<row r="1048576"><c r="AB1048576"><v>1</v></c></row>')
    reading = read(workbook(Fish=stray))
    assert counts(reading) == {"all": SMOLTS}
    assert "not read: XFD3 and AB1048576" in said(reading)


def test_a_hidden_sheet_is_offered_as_hidden():
    with zipfile.ZipFile(saved(workbook(Old=sheet(), New=sheet()), "a")) as old, zipfile.ZipFile("b", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'name="Old"', b'name="Old" state="hidden"'))
    with pytest.raises(InputError, match=r"New and Old \(hidden\)"):
        ss_tui.fit("b")


def test_over_100_occasions_can_be_merged_as_the_message_says():
    content = f"{'1' * 250} 3;\n{'1' + '0' * 249} 2;\n"
    with pytest.raises(InputError, match="limit is 100") as caught:
        read(content)
    assert counts(read(content, shlex.split(str(caught.value).splitlines()[-1])[1])) == {
        "1": {"1" * 84: 3, "1" + "0" * 83: 2}
    }


@pytest.mark.parametrize(
    ("groups", "alarm"),
    [
        ({"11111": 20, "11110": 10}, "survival to Weir, Dam and Bridge is exactly 1"),
        ({"1101": 1, "1110": 1, "1100": 150, "1001": 10, "1011": 40}, "survival to Weir (19.56) is too far above 1"),
    ],
)
def test_estimates_that_cannot_be_believed_say_so_before_any_table(cli, groups, alarm):
    path = saved(writing.site_columns({"wild": groups}))
    report = " ".join(cli("fit", path)[1].split())
    assert report.index(alarm) < report.index("Layout")
    assert alarm in ss_tui.fit(path)["warnings"][0]


def test_advice_on_sparse_occasions_keeps_most_of_them():
    advice = ss_tui.fit(saved("1111111 2;\n0111111 3;\n0011111 30;\n0010110 30;\n"))["warnings"]
    assert "--sites 3,4,5,6,7" in " ".join(advice)
    advice = ss_tui.fit(saved("1101111 30;\n1011111 3;\n1100101 30;\n"))["warnings"]
    assert "--sites 1,2,3+4,5,6,7" in " ".join(advice)


def made_up(draw):
    """A table of some animals, dressed with what is not a history. Also their histories."""
    occasions = draw.randint(3, 6)
    fish = {
        draw.choice(["3DD.{:06X}", "B{}"] if not n % 2 else ["A69-{}"]).format(n + 2000): "1"
        + "".join(draw.choice("01") for _ in range(occasions - 1))
        for n in range(draw.randint(30, 90))
    }
    dressing = {
        "month": lambda: draw.choice(["10", "11"]),
        "antenna": lambda: draw.choice(["01", "02"]),
        "config": lambda: draw.choice(["100", "110"]),
        "length": lambda: draw.randint(90, 140),
        **{name: lambda: draw.choice("01") for name in ("sex", "is_recap", "ad clip", "Dead")},
    }
    is_long, tag_name = draw.random() < 0.5, draw.choice(["tag", "band", "ID", "individual_id", "Sender"])
    if is_long:
        dressing |= {name: lambda: draw.choice("01") for name in ("ripe", "moulting", "sampled")}
    extras = draw.sample(sorted(dressing), draw.randint(0, 5))
    before, after = extras[: len(extras) // 2], extras[len(extras) // 2 :]
    if is_long:
        header = [draw.choice(["year", "Jahr"])]
        rows = [(tag, [2020 + i]) for tag, history in fish.items() for i in range(occasions) if history[i] == "1"]
        draw.shuffle(rows)
    else:
        header, rows = [f"Site {letter}" for letter in "ABCDEF"[:occasions]], [(t, list(h)) for t, h in fish.items()]
        if draw.random() < 0.4:
            header, rows = [*header, "Seen at"], [(tag, [*codes, codes.count("1")]) for tag, codes in rows]
        if draw.random() < 0.2:
            rows += draw.sample(rows, 2)
    lines = [[tag, *(dressing[n]() for n in before), *cells, *(dressing[n]() for n in after)] for tag, cells in rows]
    if not is_long and draw.random() < 0.4:
        totals = [sum(int(cells[i]) for _, cells in rows) for i in range(len(header))]
        lines.append([draw.choice(["", "Total", "All"]), *[""] * len(before), *totals, *[""] * len(after)])
    return as_csv([[tag_name, *before, *header, *after], *lines]), Counter(fish.values())


def test_a_table_is_refused_or_read_rightly_and_never_gives_other_animals():
    outcomes = Counter()
    for seed in range(200):
        content, truth = made_up(random.Random(seed))
        try:
            reading = read(content, **({"above_one": "seen"} if seed % 4 == 0 else {}))
        except InputError:
            outcomes["refused"] += 1
        else:
            assert counts(reading) == {"all": truth}, f"seed {seed}:\n{content[:300]}"
            outcomes[reading.layout] += 1
    assert min(outcomes[kind] for kind in ("refused", "a column for each site", "a row for each sighting")) >= 5
