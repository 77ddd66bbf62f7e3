"""A fit as plain data, for JSON, CSV and the Python API. Keys are only ever added."""

import csv
import io
from collections.abc import Mapping, Sequence

from ss_tui.histories.estimates import Result
from ss_tui.histories.fitting import FittedData
from ss_tui.histories.studies import Planned
from ss_tui.report.data.records import Record
from ss_tui.report.data.spreadsheet import safe_cell

_COLUMNS = (
    "group",
    "animals",
    "design",
    "parameter",
    "value",
    "se",
    "test",
    "p",
    "layout",
    "sites",
    "how_read",
    "warnings",
)


def fit_record(fit: FittedData, saved: Sequence[Planned] = ()) -> Record:
    changes = [f"In the study {study.name}: {change}" for study, changes in saved for change in changes]
    reading, by_design = fit.reading, fit.by_design
    return {
        "layout": reading.layout,
        "sites": reading.site_names,
        "animals": reading.animals,
        "how_read": list(map(str, fit.remarks)),
        "left_out": [{"reason": reason, "count": count} for reason, count in reading.account.left_out.items()],
        "warnings": [*map(str, (*fit.alarms, *fit.warnings)), *changes],
        "design": by_design.design.name if by_design else None,
        "results": _rows(by_design.results) if by_design else [],
        "tests": [{"test": test, "p": p} for test, p in by_design.p_values.items()] if by_design else [],
        "groups": [
            {"name": group.histories.name, "animals": group.histories.animals, "results": _rows(group.results)}
            for group in fit.groups
        ],
    }


def fit_csv(record: Record) -> str:
    """A row for each group's parameter, and then for each of the design's parameters and tests."""
    left_out = [f"Left out, {entry['reason']}: {entry['count']}." for entry in record["left_out"]]
    prose = {"how_read": " ".join(record["how_read"] + left_out), "warnings": " ".join(record["warnings"])}
    common = record | {"sites": ",".join(record["sites"])} | prose
    rows = [
        common | {"group": group["name"], "animals": group["animals"], "design": None} | result
        for group in record["groups"]
        for result in group["results"]
    ]
    rows += [common | {"animals": None} | result for result in (*record["results"], *record["tests"])]
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_COLUMNS)
    writer.writerows([safe_cell(row.get(column)) for column in _COLUMNS] for row in rows)
    return out.getvalue()


def _rows(results: Mapping[str, Result]) -> list[Record]:
    return [{"parameter": name, "value": result.value, "se": result.se} for name, result in results.items()]
