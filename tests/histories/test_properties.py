"""What holds for any histories in any layout."""

import json
from contextlib import suppress

import pytest
from histories import writing
from histories.writing import LAYOUTS, SMOLTS, TABLES, choices_for, counts, read, saved
from hypothesis import given, settings
from hypothesis import strategies as st

import ss_tui
from ss_tui.errors import InputError

NAMES = ("wild", "hatchery", "Río Sur", "007", "[/b] 2")
GROUPS = {"wild": SMOLTS, "hatchery": {"1111": 2, "1010": 3, "1000": 4}}
INSERTS = (b"", b",", b";", b'"', b"\n", b"\r", b" ", b"\t", b"/*", b"-", b".", b"2", b"0", b"E+9", b"#", b":", b"\x00")
INSERTS += (b"\xff", b"9" * 5000, "²".encode(), "٣".encode(), b"nan")


@st.composite
def studies(draw, removals):
    length = draw(st.integers(3, 6))

    def history(codes, is_removed):
        last = codes.rfind("1")
        return "1" + (f"{codes[:last]}2{codes[last + 1 :]}" if removals and is_removed and last >= 0 else codes)

    histories = st.builds(history, st.text("01", min_size=length - 1, max_size=length - 1), st.booleans())
    group = st.dictionaries(histories, st.integers(1, 9), min_size=1, max_size=8)
    groups = draw(st.dictionaries(st.sampled_from(NAMES), group, min_size=1, max_size=3))
    # Without a 0 in it, a column of 2s could as well be a covariate.
    return {name: {"1".ljust(length, "0"): 1} | counts for name, counts in groups.items()}


@pytest.mark.parametrize("layout", LAYOUTS)
@given(data=st.data())
def test_histories_come_back_as_the_same_counts(layout, data):
    groups = data.draw(studies(removals=layout is not writing.ptagis))
    reading = read(layout(groups), **choices_for(layout, groups))
    assert (reading.layout, counts(reading)) == (LAYOUTS[layout], groups)


def damaged(content, edits):
    for place, length, insert in edits:
        start = int(place * len(content))
        content = content[:start] + insert + content[start + length :]
    return content


EDITS = st.lists(
    st.tuples(
        st.floats(0, 1), st.sampled_from((0, 1, 2, 7, 60, 10**6)), st.sampled_from(INSERTS) | st.binary(max_size=3)
    ),
    min_size=1,
    max_size=4,
)


def fit_or_refuse(content, choices):
    with suppress(InputError):
        json.dumps(ss_tui.fit(saved(content), **choices, save=saved("", "plan.toml")), allow_nan=False)


@pytest.mark.parametrize("layout", LAYOUTS)
@given(edits=EDITS, says_how=st.booleans())
def test_a_damaged_file_gives_a_result_or_an_input_error(layout, edits, says_how):
    fit_or_refuse(damaged(layout(GROUPS).encode(), edits), choices_for(layout, GROUPS) if says_how else {})


@settings(max_examples=30)
@given(layout=st.sampled_from(TABLES), edits=EDITS)
def test_so_does_a_damaged_gzip_file_or_workbook(layout, edits):
    text = layout(GROUPS)
    for content in (writing.gzipped(text), writing.workbook(data=writing.rows_of(text))):
        fit_or_refuse(damaged(content, edits), choices_for(layout, GROUPS))
