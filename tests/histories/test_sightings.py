"""A row for each sighting: the dialects, the tag list, several files, occasions, and the guess at sites."""

import shlex
from pathlib import Path

import pytest
from histories.writing import (
    SITES,
    SMOLTS,
    animals,
    as_csv,
    counts,
    paired_release,
    read,
    said,
    saved,
    warned,
    workbook,
)

import ss_tui
from ss_tui.errors import InputError
from ss_tui.histories import limits, text
from ss_tui.histories.choices import choices_of
from ss_tui.histories.doubts import Doubt, SitesNeeded
from ss_tui.histories.files import read_files

FISH = animals({"all": SMOLTS})
BELOW = "Weir,Dam,Bridge"
EVENTS = "Tag,Event Type,Event Site Code,Event Date Time\n"
HEARD = "tag_code,node_code,first_datetime\n"
DIALECTS = {
    "Innovasea VUE": ("Date and Time (UTC),Receiver,Transmitter,Sensor Value,Station Name", "{time},{site},{tag}"),
    "GLATOS detections": ("animal_id,detection_timestamp_utc,glatos_array,station_no", "{tag},{time},{site},10"),
    "OTN detections": ("collectionCode,catalogNumber,station,dateCollectedUTC", "X,{tag},{site},{time}"),
    "actel detections": ("Timestamp,Receiver,CodeSpace,Signal", "{time},{site},R64K,{tag}"),
    "TagPro events": (
        "node_code,tag_code,first_datetime,last_datetime,hits,release,use,status",
        "{site},{tag},{time},{time},5,R1,1,Active",
    ),
    "PTAGIS interrogation": ("Tag Code,Site Name,Obs Time Value,Antenna ID", "{tag},{site} - Its name,{time},01"),
}


def heard(fish=FISH):
    return [
        {"tag": tag, "site": SITES[i], "time": f"2024-05-{10 + i} 08:00:0{second}"}
        for tag, _, history in fish
        for i in range(1, len(history))
        for second in range(2 * int(history[i]))
    ]


def written(header, row, sightings=None):
    return "".join(f"{line}\n" for line in [header, *(row.format(**one) for one in sightings or heard())])


def tag_list(fish=FISH):
    return saved(
        as_csv([["tag_code", "release_date", "origin"], *([t, "5/2/2024 9:00", g] for t, g, _ in fish)]), "tags"
    )


def guess(content, **choices):
    with pytest.raises(SitesNeeded) as caught:
        read(content, **choices)
    return shlex.split(str(caught.value).splitlines()[-1])[1], str(caught.value)


def banded(header, row, history_of=FISH):
    caught = [(tag, i) for i in range(4) for tag, _, history in history_of if history[i] == "1"]
    return header + "\n" + "".join(row(tag, i) + "\n" for tag, i in caught)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_dialect_and_its_tag_list_give_back_the_histories(dialect):
    content = written(*DIALECTS[dialect])
    reading = read(content, BELOW, tags=tag_list())
    assert (reading.layout, counts(reading)) == (dialect, {"all": SMOLTS})
    assert guess(content, tags=tag_list())[0].casefold() == BELOW.casefold()


def test_without_a_tag_list_the_first_site_stands_for_the_release():
    reading = read(written(*DIALECTS["OTN detections"]), BELOW)
    assert counts(reading) == {"all": {history[1:]: n for history, n in SMOLTS.items() if history != "1000"}}
    assert "survival from release cannot be had" in warned(reading)


def test_a_station_goes_by_its_name_and_else_by_its_receiver():
    rows = "2024-05-01 08:00:00,VR-1,a,,Weir\n2024-05-02 08:00:00,VR-2,a\n2024-05-01 08:00:00,VR-3,b,,weir\n"
    assert counts(read(DIALECTS["Innovasea VUE"][0] + "\n" + rows, "Weir,VR-2")) == {"all": {"11": 1, "10": 1}}


def test_darts_file_is_its_own_tag_list_and_adults_are_left_out():
    rows = ["a ,UP,T,2024-04-01 09:00:00,2024-04-09 09:00:00,GRJ,J", "a ,UP,T,2024-04-01 09:00:00,2026-04-09,BO1,A"]
    rows += ["b ,LOW,T,2024-04-01 09:00:00,,,", "c ,UP,T,2024-04-01 09:00:00,2024-04-19 09:00:00,BO1,J"]
    header = "####\n## Species = 3, or so\n\n#TagID,RelSite,CoordID,RelVTime,ObsDateLast,ObsSite,ObsStage\n\n"
    reading = read(header + "\n".join(rows), "GRJ,BO1")
    assert counts(reading) == {"all": {"110": 1, "100": 1, "101": 1}}
    assert reading.account.left_out["rows of adults"] == 1
    assert "UP (2) and LOW (1)" in warned(reading)
    assert "different sites" not in warned(read(header + "\n".join(rows), "GRJ,BO1", by="RelSite"))


def test_strangers_and_sightings_before_release_are_counted_and_left_out():
    rows = ["a,X,2024-05-02 08:59:59", "a,Y,2024-05-02 09:00:01", "b,X,2024-05-02", "b,Y,2024-05-01", "z,X,2024-05-03"]
    reading = read(HEARD + "\n".join(rows), "X,Y", tags=tag_list([("A", "", ""), ("b", "", "")]))
    assert counts(reading) == {"all": {"101": 1, "110": 1}}
    assert reading.account.left_out == {
        "rows of tags that are not on the list": 1,
        "rows from before the animal's release": 2,
    }


@pytest.mark.parametrize("block", [16, text.BLOCK])
def test_an_event_before_the_mark_is_left_out_wherever_its_row_is(block, monkeypatch):
    monkeypatch.setattr(text, "BLOCK", block)
    rows = [
        "a,Observation,B,5/1/2024 11:00:00 AM",
        "a,Observation,C,5/1/2024 2:00:00 PM",
        "b,Mark,T,5/1/2024 9:00:00 AM",
    ]
    reading = read(EVENTS + "\n".join([*rows, "a,Mark,T,5/1/2024 12:30:00 PM"]), "T,B,C")
    assert counts(reading) == {"all": {"101": 1, "100": 1}}
    assert reading.account.left_out == {"rows from before the animal's release": 1}


def test_a_recovery_is_seen_and_removed_but_not_at_the_release():
    events = ["a,Mark,T", "a,Recovery,T", "b,Mark,T", "b,Recovery,B", "b,Observation,C"]
    reading = read(EVENTS + "".join(f"{event},5/1/2024\n" for event in events), "T,B,C")
    assert counts(reading) == {"all": {"100": 1, "120": 1}}


@pytest.mark.parametrize(
    "content",
    [
        "a1\nb2\nc3\n",
        "Tag Code\na1\nb2\nc3\n",
        "Spring fish\n\nmm;Sender\n90;A1\n91;B2\n92;C3\n",
        "Signal,Release.date\nx9|a1,2024-05-01\nb2,2024-05-01\nc3,2024-05-01\n",
        workbook(Notes=[["Ask Ann"]], Fish=[["fish id", "tag"], [1, "a1"], [2, "b2"], [3, "c3"]]),
    ],
    ids=["bare", "one column", "unknown name", "two signals", "workbook"],
)
def test_a_tag_list_as_people_keep_it(content):
    reading = read(HEARD + "a1,X,2024-05-13\nb2,Y,2024-05-14\n", "X,Y", tags=saved(content, "tags"))
    assert counts(reading) == {"all": {"110": 1, "101": 1, "100": 1}}


@pytest.mark.parametrize(
    ("content", "by", "answer"),
    [
        ("tag\n1234\n1235\n", "", 'sightings have "A1", and the list has "1234"'),
        ("tag\na1\na1\nb2\nb2\n", "", "tag list tags: Its tags repeat"),
        ("", "", "empty"),
        ("tag\n9.85121E+14\n", "", "rounded"),
        ("tag\na1\nb2\nc3\n", "node_code", "never seen have no group"),
        ("tag,origin\na1,w\nb2,w\n", "orign", "Did you mean origin"),
    ],
)
def test_a_tag_list_that_cannot_serve_says_why(content, by, answer):
    with pytest.raises(InputError, match=answer):
        read(HEARD + "a1,X,2024-05-13\nb2,Y,2024-05-14\n", "X,Y", tags=saved(content, "tags"), by=by)


def test_groups_come_from_either_file():
    groups = {"wild": SMOLTS, "reared": {"1110": 3, "1001": 2}}
    fish = animals(groups)
    content = written(*DIALECTS["OTN detections"], heard(fish))
    assert counts(read(content, BELOW, tags=tag_list(fish), by="origin")) == groups
    assert list(counts(read(content, BELOW, by="collectionCode"))) == ["X"]


def receivers():
    Path("vr").mkdir()
    for site in SITES[1:4]:
        saved(written(*DIALECTS["Innovasea VUE"], [one for one in heard() if one["site"] == site]), f"vr/{site}.csv")
    return sorted(Path("vr").iterdir())


def test_several_files_or_their_folder_are_read_as_one(cli):
    files = receivers()
    saved(DIALECTS["Innovasea VUE"][0] + "\n", "vr/silent.csv")
    saved("Downloaded in June.\nAsk Ann.\n", "vr/notes.txt")
    saved(bytes(range(256)), "vr/Weir.vrl")
    tags = tag_list().rename("vr/tags.csv")
    reading = read_files([Path("vr")], choices_of(BELOW, tags=tags))
    assert counts(reading) == {"all": SMOLTS}
    assert all(name in warned(reading) for name in ("notes.txt", "Weir.vrl"))
    assert ss_tui.fit(files, sites=BELOW, tags=tags)["groups"] == ss_tui.fit("vr", sites=BELOW, tags=tags)["groups"]
    assert "80 animals" in cli("fit", *files, "--sites", BELOW, "--tags", tags, "--design", "single-release")[1]
    assert "notes.txt: " in cli("fit", *files, "vr/notes.txt", "--sites", BELOW)[2]
    assert "would overwrite" in cli("fit", "vr", "--sites", BELOW, "--output", files[0])[2]


def test_the_limits_hold_for_all_the_files_together(monkeypatch):
    files = receivers()
    monkeypatch.setattr(limits, "MAX_BYTES", 2 * max(path.stat().st_size for path in files))
    for paths in (files, [Path("vr")]):
        with pytest.raises(InputError, match="limit of 1 GB"):
            read_files(paths, choices_of(BELOW))


def test_files_of_histories_are_not_read_together():
    with pytest.raises(InputError, match="one file of histories at a time"):
        read_files([saved("ch\n101\n110\n", name) for name in "ab"], choices_of())


@pytest.mark.parametrize(
    ("header", "row", "choices", "names"),
    [
        ("ring,yr", lambda tag, i: f"{tag},{2020 + i}.0", {}, "2020 2021 2022 2023"),
        ("n,tag", lambda tag, i: f"{8 + i},{tag}", {"when": "n"}, "8 9 10 11"),
        ("id,sample", lambda tag, i: f"{tag},{'zyxw'[i]}", {}, "z y x w"),
        ("band,date", lambda tag, i: f"{tag},6/{len(tag)}/202{i}", {"every": "year"}, "2020 2021 2022 2023"),
        ("band,on", lambda tag, i: f"{tag},13/{9 + i}/2024", {"every": "month"}, "2024-09 2024-10 2024-11 2024-12"),
        ("band,date", lambda tag, i: f"{tag},{45420 + 7 * i}", {"every": "week"}, "05-06 05-13 05-20 05-27"),
    ],
)
def test_occasions_are_numbers_words_or_dates(header, row, choices, names):
    reading = read(banded(header, row), **choices)
    assert counts(reading) == {"all": SMOLTS}
    assert all(name.endswith(end) for name, end in zip(reading.site_names, names.split(), strict=True))
    assert warned(reading) == ""


def test_a_missing_year_is_warned_of_and_yearly_data_are_pointed_to_their_design():
    assert "gap between occasions, with no sightings: 2021 to 2023" in warned(
        read(banded("id,year", lambda tag, i: f"{tag},{2020 + i + (i > 1)}"))
    )
    path = saved(banded("id,year", lambda tag, i: f"{tag},{2020 + i}"))
    assert "--design multi-year" in " ".join(ss_tui.fit(path)["how_read"])
    assert "--design" not in " ".join(ss_tui.fit(path, design="multi-year")["how_read"])


def test_words_that_first_appear_out_of_turn_are_warned_of():
    rows = "a,May\na,July\n" + "".join(f"{tag},May\n{tag},June\n{tag},July\n" for tag in "bcd")
    assert "Check the order" in warned(read("id,sample\n" + rows))
    assert counts(read("id,sample\n" + rows, "May,June,July")) == {"all": {"101": 1, "111": 3}}


def test_a_late_date_that_has_its_day_first_settles_the_earlier_ones():
    rows = "".join(f"b{n},1/5/2024\nb{n},1/6/2024\n" for n in range(1100))
    assert "month first" in warned(read("band,date\n" + rows, every="day"))
    assert read(f"band,date\n{rows}b1,13/7/2024\n", every="month").site_names == ["2024-05", "2024-06", "2024-07"]


def test_animals_released_on_later_occasions_start_there():
    tags = saved("band,release_date\na1,2020-06-01\nb2,2021-06-01\nc3,2021-06-01\n", "tags")
    reading = read("band,date\na1,2021-06-13\na1,2022-06-13\nb2,2022-06-13\n", tags=tags, every="year")
    assert counts(reading) == {"all": {"111": 1, "011": 1, "010": 1}}


def test_columns_in_doubt_are_listed_with_a_command_that_works():
    content = written("station,antenna,when,pit", "{site},01,{time},{tag}")
    with pytest.raises(Doubt, match=r"(?s)station, antenna, when and pit.*--id pit --where station\n.*--every"):
        read(content)
    with pytest.raises(Doubt, match="--every year, month, week or day"):
        read(content, when="when")
    assert counts(read(content, BELOW, id="pit", where="station", tags=tag_list())) == {"all": SMOLTS}
    assert guess(content, where="station")[0] == BELOW


def test_the_guess_merges_a_lines_receivers_and_leaves_out_what_controls_never_pass():
    content, tags = paired_release()
    choices = {"tags": saved(tags, "tags"), "by": "release_location"}
    assert guess(content, **choices)[0] == "FORE*,BAR*,END*"
    sites, message = guess(content, has_control=True, **choices)
    assert sites == "BAR*,END*"
    assert "never passes them: FORE*" in message
    reading = read(content, sites, **choices)
    assert counts(reading) == {"upper": {"111": 48, "110": 6, "100": 6}, "lower": {"111": 32, "110": 4, "100": 4}}
    assert "BAR* is BAR1, BAR2 and BAR3" in said(reading)
    assert "upper (60) and lower (40)" in warned(read(content, sites, tags=choices["tags"]))
    with pytest.raises(InputError, match="listed twice"):
        read(content, "BAR*,BAR2,END*")


def test_numbered_sites_days_apart_are_not_merged_and_a_wrong_order_is_warned_of():
    content = written(HEARD.strip(), "{tag},{site},{time}")
    for number, site in enumerate(SITES[1:4], 1):
        content = content.replace(site, f"Line{number}")
    assert guess(content)[0] == "Line1,Line2,Line3"
    assert "reach Line2 earlier" in warned(read(content, "Line1,Line3,Line2"))


def test_a_site_with_a_comma_in_its_name_can_be_pasted():
    content = written(HEARD.strip(), '{tag},"{site}, left",{time}')
    assert read(content, guess(content)[0]).site_names == ["Weir, left", "Dam, left", "Bridge, left"]


def test_returning_adults_are_told_and_no_site_that_they_passed_first_comes_after():
    rows = [f"t{n},Mark,DAM,9/1/2024\nt{n},Observation,CREEK,10/1/2024\n" for n in range(30)]
    for tag in "abc":
        rows += [f"{tag},Mark,TRAP,5/1/2022\n{tag},Observation,MOUTH,8/1/2024\n{tag},Recapture,DAM,9/1/2024\n"]
    sites, message = guess(EVENTS + "".join(rows))
    assert sites == "DAM,CREEK"
    assert "returning adults" in message
    assert "returning adults, or fish chosen" in warned(read(EVENTS + "".join(rows), sites))
