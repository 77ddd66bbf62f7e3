"""Reading a long PTAGIS tag history, beside the csv module walking the same rows. Called from run.py."""

import csv
import random
import re
import subprocess
import sys
import time
from functools import partial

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


def walk(path):
    with open(path, encoding="utf-8", newline="") as file:
        for _ in csv.reader(file):
            pass


def fit(path):
    ss_tui.fit(path, sites=SITES)


def milliseconds(work, path):
    start = time.perf_counter()
    work(path)
    return 1000 * (time.perf_counter() - start)


def peak_megabytes(path):
    code = f"import ss_tui; ss_tui.fit({path!r}, sites={SITES!r}); print(open('/proc/self/status').read())"
    return int(re.search(r"VmHWM:\s+(\d+)", subprocess.check_output([sys.executable, "-c", code], text=True))[1]) / 1024


def tag_histories(show, in_turn):
    """Takes run.py's functions of those names, and writes its files in the working folder."""
    many, few = "million.csv", "tenth.csv"
    write_tag_history(many, 10**6)
    write_tag_history(few, 10**5)
    ours = partial(milliseconds, fit, many)
    walked, tenth = partial(milliseconds, walk, many), partial(milliseconds, fit, few)
    show("fit, a million PTAGIS rows / csv.reader", *in_turn(ours, walked, 5), "ms", most_ratio=3)
    show("fit, a million PTAGIS rows / 100,000", *in_turn(ours, tenth, 5), "ms", most_ratio=11)
    show("Peak memory, a million PTAGIS rows / 100,000", peak_megabytes(many), peak_megabytes(few), "MB", most=300)
