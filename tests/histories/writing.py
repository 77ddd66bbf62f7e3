"""Counted histories, written out in each layout as its own program would."""

import csv
import gzip
import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

from ss_tui.histories.choices import choices_of
from ss_tui.histories.files import read_files

SITES = ("Trap", "Weir", "Dam", "Bridge", "Ferry", "Sea")
SMOLTS = {"1111": 12, "1110": 9, "1101": 5, "1100": 14, "1011": 6, "1010": 7, "1001": 3, "1000": 24}


def occasions(groups):
    return len(next(iter(next(iter(groups.values())))))


def animals(groups):
    """Each one's tag, group and history."""
    each = [(name, history) for name, counts in groups.items() for history, n in counts.items() for _ in range(n)]
    return [(f"3DD.00{number:04X}", name, history) for number, (name, history) in enumerate(each)]


def as_csv(rows):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    return out.getvalue()


def mark_records(groups):
    lines = []
    for name, counts in groups.items():
        for history, n in counts.items():
            columns = [(-n if "2" in history else n) if other == name else 0 for other in groups]
            lines.append(f"{history.replace('2', '1')} {' '.join(map(str, columns))};\n")
    return "".join(lines)


def mark_labels(groups):
    return "".join(f"glabel({number})={name};\n" for number, name in enumerate(groups, 1))


def mark(groups):
    return f"/* Last season's\n   smolts */\n{mark_labels(groups)}{mark_records(groups)}"


def mark_job(groups):
    return (
        f"proc title Smolts;\nproc chmatrix occasions={occasions(groups)} groups={len(groups)} etype=Live;\n"
        f"{mark_records(groups)}{mark_labels(groups)}proc estimate link=Sin;\nmodel={{phi(t) p(t)}};\nproc stop;\n\x1a"
    )


def history_column(groups):
    rows = [[history, name, n] for name, counts in groups.items() for history, n in counts.items()]
    return as_csv([["ch", "origin", "freq"], *rows])


def site_columns(groups):
    rows = [[tag, name, *history, 90 + i % 40] for i, (tag, name, history) in enumerate(animals(groups))]
    return as_csv([["tag", "origin", *SITES[: occasions(groups)], "length"], *rows])


def atlas(groups):
    rows = []
    for tag, name, history in animals(groups):
        for i, code in enumerate(history[1:], 1):
            time = "" if code == "0" else f"2024-05-{i + 10} 08:00:00"
            rows.append([name, 1, tag, "2024-05-01 09:00:00", "2024-05-02 10:30:00", SITES[i], code, time])
    return as_csv(rows)


def surph(groups):
    sizes = " ".join(str(sum(counts.values())) for counts in groups.values())
    names = "\n".join(groups)
    rows = "".join(f"{tag} {' '.join(history)}\n" for tag, _, history in animals(groups))
    return (
        f"Surph2\nSmolts  # a comment\nnpop {len(groups)}\nnper {occasions(groups) - 1}\nntag {sizes}\n"
        f"population_names\n{names}\nfull_hist\ncaptureHistories\n{rows}"
    )


def ptagis(groups):
    rows = [["Tag Code", "origin", "Event Type Name", "Event Site Code Value", "Event Date Time Value"]]
    for tag, name, history in animals(groups):
        rows.append([tag, name, "Mark", SITES[0].upper(), "5/2/2024 10:30:00 AM"])
        for i, code in enumerate(history[1:], 1):
            for second in range(2 if code == "1" else 0):
                rows.append([tag, name, "Observation", SITES[i].upper(), f"5/{i + 10}/2024 8:00:0{second} PM"])
    return as_csv(rows)


def paired_release():
    """Three receivers on each of three lines, of which the controls pass only the last two."""
    fish = [(f"G{n:03}", "upper" if n < 60 else "lower", "") for n in range(100)]
    rows = [
        f"{tag},{line}{node},2024-05-{10 + day} 08:0{node}:00\n"
        for n, (tag, group, _) in enumerate(fish)
        for day, line in enumerate(("FORE", "BAR", "END"))
        for node in range(1, 4)
        if (day or group == "upper") and n % 10 >= day and n % 7 != node
    ]
    tags = as_csv([["tag_code", "release_location"], *([tag, group] for tag, group, _ in fish)])
    return "tag_code,node_code,first_datetime\n" + "".join(rows), tags


LAYOUTS = {
    mark: "MARK input",
    mark_job: "MARK or RELEASE job",
    history_column: "history column",
    site_columns: "a column for each site",
    atlas: "ATLAS",
    surph: "SURPH 2",
    ptagis: "PTAGIS tag history",
}
TABLES = (history_column, site_columns, atlas, ptagis)


def choices_for(layout, groups):
    """What a user has to say about a file in this layout to get these groups back."""
    if layout is ptagis:
        return {"by": "origin", "sites": ",".join(SITES[: occasions(groups)])}
    return {"by": "origin", "above_one": "removed"} if layout in (history_column, site_columns) else {}


def workbook(**sheets):
    """The least that makes an .xlsx file. Each sheet is a list of rows, or the XML of its rows."""
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    numbers = range(1, len(sheets) + 1)
    named = "".join(f'<sheet name="{s}" sheetId="{n}" r:id="s{n}"/>' for n, s in zip(numbers, sheets, strict=True))
    links = "".join(
        f'<Relationship Id="s{n}" Type="{kinds}/worksheet" Target="worksheets/sheet{n}.xml"/>' for n in numbers
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "_rels/.rels", _links(f'<Relationship Id="w" Type="{kinds}/officeDocument" Target="xl/workbook.xml"/>')
        )
        archive.writestr("xl/workbook.xml", f'<workbook {main} xmlns:r="{kinds}"><sheets>{named}</sheets></workbook>')
        archive.writestr("xl/_rels/workbook.xml.rels", _links(links))
        for n, rows in zip(numbers, sheets.values(), strict=True):
            cells = rows if isinstance(rows, str) else "".join(sheet_row(r, row) for r, row in enumerate(rows, 1))
            archive.writestr(
                f"xl/worksheets/sheet{n}.xml", f"<worksheet {main}><sheetData>{cells}</sheetData></worksheet>"
            )
    return out.getvalue()


def _links(links):
    return (
        f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{links}</Relationships>'
    )


def sheet_row(number, row):
    """Digits become a number, as they do when typed into a spreadsheet."""
    cells = []
    for letter, cell in zip("ABCDEFGHIJKLMNOP", map(str, row), strict=False):
        if cell.isdecimal():
            cells.append(f'<c r="{letter}{number}"><v>{cell}</v></c>')
        elif cell:
            cells.append(f'<c r="{letter}{number}" t="inlineStr"><is><t>{escape(cell)}</t></is></c>')
    return f'<row r="{number}">{"".join(cells)}</row>'


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def gzipped(text):
    return gzip.compress(text.encode(), mtime=0)


def saved(content, name="data.txt"):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(content, sites=(), **choices):
    return read_files([saved(content)], choices_of(sites, **choices))


def counts(reading):
    return {group.name: dict(group.counts) for group in reading.groups}


def said(reading):
    return " ".join(map(str, reading.account.remarks))


def warned(reading):
    return " ".join(map(str, reading.account.warnings))
