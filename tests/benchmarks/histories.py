"""Reading long files of last season's data, beside the csv module walking the same rows. Called from run.py."""

import csv
import random
import re
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import ss_tui

SITES = "TRAP,WEIR,GRJ+GRS,GOJ,LMJ,MCJ+JDJ"
_DETECTION = {"WEIR": 0.6, "SIDE": 0.1, "GRJ": 0.2, "GRS": 0.4, "GOJ": 0.3, "LMJ": 0.2, "MCJ": 0.2, "JDJ": 0.1}
_HEADER = (
    "Tag Code,Event Type Name,Event Site Code Value,Event Date Time Value,Antenna ID,"
    "Antenna Group Configuration Value,Mark Species Name,Mark Rear Type Name,Event Release Date Time Value,CTH Count"
)


def events(draw, tag):
    """One fish: marked, and then read by a few antennas at each site that it is seen at."""
    day = draw.randrange(1, 28)
    marked = f"4/{day}/2024 9:{draw.randrange(60):02}:00 AM"
    yield f"{tag},Mark,TRAP,{marked},,0,Chinook,Wild Fish or Natural Production,{marked},1\n"
    for site, detection in _DETECTION.items():
        if draw.random() > 0.9:
            return
        for antenna in range(draw.randint(1, 4) if draw.random() < detection else 0):
            seen = f"5/{day}/2024 {draw.randint(1, 12)}:{draw.randrange(60):02}:{draw.randrange(60):02} PM"
            yield f"{tag},Observation,{site},{seen},{antenna:02},100,Chinook,Wild Fish or Natural Production,,1\n"


def write_tag_history(path, rows):
    draw, tags = random.Random(1), 0
    with open(path, "w", encoding="utf-8") as file:
        file.write(_HEADER + "\n")
        while rows > 0:
            tags += 1
            lines = list(events(draw, f"3DD.{tags:010X}"))[:rows]
            file.writelines(lines)
            rows -= len(lines)


def write_receivers(folder, tag_list, rows):
    """A file for each of 20 receivers in 5 lines, in VUE's form, and the list of 5,000 fish."""
    draw, tags = random.Random(1), [f"A69-1601-{number}" for number in range(5000)]
    Path(tag_list).write_text("Transmitter,release_date\n" + "".join(f"{tag},2024-04-20 09:00\n" for tag in tags))
    Path(folder).mkdir()
    for number in range(20):
        line = number // 4
        heard = draw.sample(tags[: 4500 - 500 * line], 1000)
        with open(f"{folder}/{number}.csv", "w", encoding="utf-8") as file:
            file.write("Date and Time (UTC),Receiver,Transmitter,Sensor Value,Sensor Unit,Station Name\n")
            for _ in range(rows // 20):
                clock = f"{draw.randrange(24):02}:{draw.randrange(60):02}:{draw.randrange(60):02}"
                station = f"{'ABCDE'[line]}{number % 4}"
                file.write(f"2024-05-{10 + line} {clock},VR2W-{number},{draw.choice(heard)},,,{station}\n")


def write_site_columns(path, rows):
    draw = random.Random(1)
    with open(path, "w", encoding="utf-8") as file:
        file.write(f"tag,length,TRAP,{','.join(_DETECTION)}\n")
        for tag in range(rows):
            reached = draw.expovariate(0.1)
            codes = ",".join(str(int(i < reached and draw.random() < p)) for i, p in enumerate(_DETECTION.values()))
            file.write(f"3DD.{tag:010X},{draw.randrange(80, 140)},1,{codes}\n")


def walk(path):
    for name in Path(path).iterdir() if Path(path).is_dir() else [path]:
        with open(name, encoding="utf-8", newline="") as file:
            for _ in csv.reader(file):
                pass


def milliseconds(work, path, **options):
    start = time.perf_counter()
    work(path, **options)
    return 1000 * (time.perf_counter() - start)


def peak_megabytes(path, **options):
    code = f"import ss_tui; ss_tui.fit({path!r}, **{options!r}); print(open('/proc/self/status').read())"
    return int(re.search(r"VmHWM:\s+(\d+)", subprocess.check_output([sys.executable, "-c", code], text=True))[1]) / 1024


def tag_histories(show, in_turn):
    """Takes run.py's functions of those names, and writes its files in the working folder."""
    for rows, name in ((10**6, "million"), (10**5, "tenth")):
        write_tag_history(f"{name}.csv", rows)
        write_receivers(name, "tags.csv", rows)
        write_site_columns(f"{name}-columns.csv", rows)
    for kind, ending, options, most_ratio in (
        ("PTAGIS rows", ".csv", {"sites": SITES}, 3),
        ("sightings in 20 files", "", {"sites": "A*,B*,C*,D*,E*", "tags": "tags.csv"}, 3),
        ("rows of site columns", "-columns.csv", {}, 6),
    ):
        many, few = f"million{ending}", f"tenth{ending}"
        ours, tenth = (partial(milliseconds, ss_tui.fit, path, **options) for path in (many, few))
        walked = partial(milliseconds, walk, many)
        show(f"fit, a million {kind} / csv.reader", *in_turn(ours, walked, 5), "ms", most_ratio=most_ratio)
        show(f"fit, a million {kind} / 100,000", *in_turn(ours, tenth, 3), "ms", most_ratio=11)
        peaks = (peak_megabytes(path, **options) for path in (many, few))
        show(f"Peak memory, a million {kind} / 100,000", *peaks, "MB", most=300)
