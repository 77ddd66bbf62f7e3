"""What to watch for in each layout."""

import pytest
from histories import writing
from histories.writing import SMOLTS, counts, read, said, warned

from ss_tui.errors import InputError
from ss_tui.histories.doubts import Doubt, SitesNeeded

JOB = "proc chmatrix occasions=3 groups=1{};\n{}111 4;\n100 2;\n"
SURPH = "Surph2\nnpop 1\nnper 2\nntag {}\ntagID absent\ncaptureHistories\n"
FISH = "R1,1,{},2024-05-01 09:00,2024-05-02 10:00,{},{},\n"
EVENTS = "Tag,Event Type,Event Site Code,Event Date Time\n"


def atlas_rows(tag, codes, sites="ABC"):
    return "".join(FISH.format(tag, site, code) for site, code in zip(sites, codes, strict=True))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/* a\n111 9;\n*/ 101 2; 110 3;\n101 /* again */ 1;\n", {"1": {"101": 3, "110": 3}}),
        ("110 -2;\n110 5;\n", {"1": {"120": 2, "110": 5}}),
        ("1.01 2;\n1.10 3;\n", {"1": {"101": 2, "110": 3}}),
        ("101 1 0 12.5;\n110 0 1 13;\n", {"1": {"101": 1}, "2": {"110": 1}}),
        (
            "PROC CHMATRIX OCCASIONS=3 GROUPS=2;\nGLABEL(2)=Control;\n101 4 7;\n",
            {"1": {"101": 4}, "Control": {"101": 7}},
        ),
        ("proc chmatrix occasions=3 groups=1;\n101 4 88;\nproc estimate;\n111 1 1;\n", {"1": {"101": 4}}),
        ('"","ch"\n"1","011"\n"2","110"\n', {"all": {"011": 1, "110": 1}}),
        ("ch sex\n1 011 F\n2 110 M\n", {"all": {"011": 1, "110": 1}}),
        ("cap_hist,n\n111,4\n100,-2\n110,-1\n", {"all": {"111": 4, "200": 2, "120": 1}}),
        ("H: S:wild S:reared\n111 4 1\n100 2 0\n", {"wild": {"111": 4, "100": 2}, "reared": {"111": 1}}),
        ("101\n110\n101\n", {"all": {"101": 2, "110": 1}}),
        ("1\n10\n101\n", {"all": {"001": 1, "010": 1, "101": 1}}),
        ('ch\n="011"\n\'001\n', {"all": {"011": 1, "001": 1}}),
        ("A,B,C\nTRUE,FALSE,TRUE\n1.0,1.0,0.0\n", {"all": {"101": 1, "110": 1}}),
        ("id,A,B,C\na,1E+00,0.000,1\nb,1.0e+00,1.000,0\n", {"all": {"101": 1, "110": 1}}),
        ("id;A;B;C\na;1,00;0;1\nb;1,00;1;0\n", {"all": {"101": 1, "110": 1}}),
        ('ch\n"1,011"\n"1 100"\n', {"all": {"1011": 1, "1100": 1}}),
        ("id,A,B,C\na,1,,1\nb,1,1,\n", {"all": {"101": 1, "110": 1}}),
        ("Fish 1;1;0;1;\nFish 2;1;1;0;\n", {"all": {"101": 1, "110": 1}}),
        (atlas_rows("a", ["1.0", "0.0", "2.0"]), {"R1": {"1102": 1}}),
        ("id,A,B,sex\na,1,0,1\nb,1,1,0\n", {"all": {"10": 1, "11": 1}}),
        ("id,month,A,B,C\na,11,1,0,1\nb,10,1,1,0\n", {"all": {"101": 1, "110": 1}}),
        ("id,run,mm,date,g,site,A,B\na,s,90,5/1/24,7,T,1,0\nb,s,95,5/1/24,8,T,1,1\n", {"all": {"10": 1, "11": 1}}),
        ("id,run,kind,mm,date,A,B\na,s,w,90,5/1/24,1,0\nb,s,w,95,5/1/24,1,1\n", {"all": {"10": 1, "11": 1}}),
        (atlas_rows("a", "121") + ",,,,,,,\n" + atlas_rows("b", "001"), {"R1": {"1120": 1, "1001": 1}}),
        (atlas_rows("007", "111") + atlas_rows("7", "000"), {"R1": {"1111": 1, "1000": 1}}),
        (SURPH.format(103) + "1 0 : 100\n# late\n0 2 : 2\n1 1\n", {"1": {"110": 100, "102": 2, "111": 1}}),
    ],
)
def test_what_is_read(text, expected):
    assert counts(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("101 1;\n1101 1;\n", "Line 2 has a history of 4 occasions"),
        ("101 1;\n110 1\n111 1;\n", "Line 2 .* semicolon"),
        ("101 1;\n110 1;\n111", "Line 3 does not end with a semicolon"),
        ("101 1;\n110 1;\n/* 111 1;\n", "Line 3 opens a comment"),
        ("101 1;\n1.1 1;\n110 1;\n", "Line 2 has a dot"),
        ("101 1;\n102 1;\n", "Line 2 .* states"),
        ("A0B 1;\nAA0 1;\n", "Line 1 .* states"),
        ("recovery matrix group=1;\n10 13 6;\n58 21;\n54;\n231 649 885;\n", "recovery matrix"),
        (JOB.format(" etype=Known", ""), "etype=Live"),
        (JOB.format("", "1111 1;\n"), "Line 2 has a history of 4"),
        ("ch\n10100000001\n1.01E+10\n", "Line 3 .* as Text"),
        ("ch\n1010101010101010000\n1100110011001100000\n", "Line 2 .* over 15 digits"),
        ("ch\n011\n0101\n110\n", "Line 3 has a history of 4"),
        ("ch,freq\n101,1.5\n", "Line 2 .* whole number"),
        ("ch,sex\n101,F\n,M\n", "Line 3 has no history"),
        ("1O1\n110\n101\n", "Line 1 .* neither a history"),
        ("ch,n\n111,3\n101,2\n110,2\n100,1\n", "number of times that one was seen"),
        ("id,A,B,C\na,1,0,1\nb,1,l,0\nc,1,1,1\n", 'Line 3 has "l" under "B"'),
        ("id,A,B,C\na,1,0,1\nb,1,1,0\nc,1,1", "Line 4 has nothing"),
        ("id,A,B,C\na,1,1,0\nb,1,NA,1\nc,1,1,1\n", 'Line 3 has "NA"'),
        ("id,A,B,C\na,1,0,1\nb,1,1,0,1\nc,1,1,0\n", "Line 3 has 5 cells"),
        ("ch,A,B,C\n101,1,0,1\n110,1,1,0\n111,1,1,1\n100,1,0,1\n", "Line 5 has the history"),
        (atlas_rows("a", "111") + atlas_rows("b", "131"), "Line 5 has the code"),
        (atlas_rows("a", "111") + atlas_rows("b", "11", "AB"), "Line 4 starts a fish"),
        (atlas_rows("a", "111") + atlas_rows("a", "111"), "Line 4 is a second row"),
        (SURPH.format(2) + "1 0\n1 3\n", "Line 8 has the code"),
        (SURPH.format(3) + "1 0\n1 1\n", "cut short"),
        (SURPH.format(1) + "1 0\n1 1\n", "Line 8 is past"),
    ],
)
def test_what_is_refused(text, answer):
    with pytest.raises(InputError, match=answer):
        read(text)


@pytest.mark.parametrize(
    ("text", "flag", "choice", "expected"),
    [
        ("101 2 88;\n110 3 91;\n", "--groups", {"groups": 1}, {"1": {"101": 2, "110": 3}}),
        ("101 2 8;\n110 3 9;\n", "--groups", {"groups": 2}, {"1": {"101": 2, "110": 3}, "2": {"101": 8, "110": 9}}),
        ("101 2\n110 3\n", "--groups", {"groups": 1}, {"all": {"101": 2, "110": 3}}),
        ("101 2\n110 3\n", "--groups", {"groups": 0}, {"all": {"101": 1, "110": 1}}),
        ("A,B,C\n1,0,1\n1,7,0\n", "--above-one", {"above_one": "seen"}, {"all": {"101": 1, "110": 1}}),
        ("A,B,C\n1,0,1\n1,2,0\n", "--above-one", {"above_one": "removed"}, {"all": {"101": 1, "120": 1}}),
    ],
)
def test_what_is_in_doubt_names_the_flag_that_settles_it(text, flag, choice, expected):
    with pytest.raises(Doubt, match=flag):
        read(text)
    assert counts(read(text, **choice)) == expected


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1.01 2;\n1.10 3;\n", "skipped, and are left out: 2"),
        (JOB.format("", "time interval 1 2.5;\n"), "unequal"),
        ("ch\n101\n11\n", "leading zeros"),
        ("ch,fish\n111,40\n101,12\n100,75\n", "If fish holds numbers of animals"),
        ("1 1 1 40\n1 0 1 12\n1 0 0 75\n", "If column 4 holds numbers of animals"),
        ("101 1;\n110 1;\n111 1", "Line 3, the last, has no semicolon"),
        ("id,A,B,C\na,1,0,1\nb,1,1,0\nspare,0,0,0\n", "as if that were the release"),
        ("id,A,B,C\na,1,0,1\nb,,1,0\n", "not yet marked: there are 1, the first on line 3"),
        ("Sea,Dam,Trap\n" + "0,1,1\n1,0,1\n" * 10, "seen at Trap, as at a release"),
        ("id,hatchery,A,B\na,1,0,1\nb,1,1,0\n", "not taken for sites: hatchery"),
    ],
)
def test_what_may_be_misread_is_warned_of(text, warning):
    assert warning in warned(read(text))


@pytest.mark.parametrize("layout", [layout for layout in writing.LAYOUTS if layout is not writing.ptagis])
def test_a_clean_file_has_no_warning(layout):
    assert warned(read(layout({"wild": SMOLTS}))) == ""


def test_a_row_of_zeros_implies_a_release_and_the_user_may_overrule_either_way():
    with_zeros, without = "A,B\n1,1\n0,1\n0,0\n", "A,B\n1,1\n0,1\n"
    assert counts(read(with_zeros)) == {"all": {"111": 1, "101": 1, "100": 1}}
    assert "no column of its own" in said(read(with_zeros))
    assert "first site is the release" in said(read(without))
    assert counts(read(without, release="implied")) == {"all": {"111": 1, "101": 1}}
    overruled = read(with_zeros, release="first")
    assert counts(overruled) == {"all": {"11": 1, "01": 1}}
    assert sum(overruled.account.left_out.values()) == 1


def test_named_columns_win_over_a_history_that_agrees_with_them():
    reading = read("ch,Trap,Weir,Dam\n101,1,0,1\n110,1,1,0\n")
    assert reading.site_names == ["Trap", "Weir", "Dam"]
    assert "from Trap to Dam" in said(reading)


@pytest.mark.parametrize("layout", [writing.site_columns, writing.atlas, writing.ptagis])
def test_sites_are_picked_ordered_and_merged(layout):
    first = "" if layout is writing.atlas else "trap,"
    text = layout({"all": {"10100": 2, "10010": 3, "11001": 4, "10000": 5}})
    assert counts(read(text, sites=first + "ferry,dam+bridge")) == {"all": {"101": 5, "110": 4, "100": 5}}


def test_a_table_is_pooled_unless_it_is_split_and_group_names_stay_text():
    text = "ch,lot\n111,01\n101,1\n100,1.0\n110,Wild\n110,wild \n"
    assert "All rows are pooled. Split them with --by lot." in said(read(text))
    assert {group.name: group.animals for group in read(text, by="LOT").groups} == {
        "01": 1,
        "1": 1,
        "1.0": 1,
        "Wild": 2,
    }


def test_what_follows_a_removal_is_counted_as_left_out():
    assert read(atlas_rows("a", "211")).account.left_out == {"detections after a removal": 2}


def test_any_event_at_a_listed_site_is_a_detection_but_a_duplicate_mark():
    events = ["a,Mark,T", "a,Recapture,B", "b,Mark,T", "b,Mark Duplicate,B", "b,Recovery,C", "b,Observation,SIDE"]
    reading = read(EVENTS + "".join(f"{event},5/1/2024\n" for event in events), sites="T,B,C")
    assert counts(reading) == {"all": {"110": 1, "102": 1}}
    assert reading.account.left_out == {"rows of Mark Duplicate": 1, "rows at sites that are not listed": 1}
    assert len(reading.account.warnings) == 1
    assert "does not show removals" in warned(reading)


@pytest.mark.parametrize(
    ("events", "warning"),
    [
        ("a,Observation,T,5/1/2024\na,Observation,B,5/2/2024\n", "survival from release cannot be had"),
        ("a,Mark,T,10/1/2023\nb,Mark,T,5/1/2024\nb,Observation,B,5/2/2024\n", "from 2023-10-01 to 2024-05-01"),
        ("a,Mark,T,5/1/2022\na,Observation,B,6/1/2024\n", "over a year after release: 1"),
        ("a,Mark,T,5/1/2024\na,Observation,B1,5/2/2024\n", 'no row for the site "B". Did you mean B1?'),
    ],
)
def test_a_tag_history_is_warned_of(events, warning):
    assert warning in warned(read(EVENTS + events, sites="T,B"))


def test_a_tag_that_a_spreadsheet_rounded_is_refused():
    with pytest.raises(InputError, match=r"Line 2 .* as text"):
        read(EVENTS + "9.85121E+14,Mark,T,5/1/2024\n", sites="T,B")


def test_the_guess_at_sites_follows_each_tag_and_merges_two_ways_past_a_dam():
    """Slow fish are seen at the weir and fast ones at sea, so that mean travel times would put the sea first."""
    rows = []
    for fish in range(120):
        is_slow, route = fish < 60, "BYPASS" if fish % 2 else "SPILL"
        days = {"WEIR": 20, route: 25} if is_slow else {route: 3, "SEA": 5}
        days = {"WEIR": 2, **days} if fish >= 110 else days
        rows += [f"t{fish},Observation,{site},5/{day}/2024\n" for site, day in reversed(days.items())]
        rows.append(f"t{fish},Mark,TRAP,5/1/2024\n")
    with pytest.raises(SitesNeeded, match=r"(?s)WEIR 70.*--sites TRAP,WEIR,BYPASS\+SPILL,SEA$"):
        read(EVENTS + "".join(rows))
