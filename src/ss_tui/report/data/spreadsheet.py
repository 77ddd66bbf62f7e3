"""Records as CSV: one header, one row for each result, and the inputs as columns."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from ss_tui.report.data.records import Record

_NOT_COLUMNS = {"name", "design", "config", "inputs", "results", "tests", "counts", "derived", "pessimistic"}
_LAST = ("notes", "verdict", "reason", "examples", "warnings", "error")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")


def to_csv(records: Iterable[Record]) -> str:
    inputs: dict[str, None] = {"study": None, "design": None}
    results: dict[str, None] = {}
    rows = []
    for record in records:
        for given, found in _rows(record):
            inputs |= dict.fromkeys(given)
            results |= dict.fromkeys(found)
            rows.append({"study": record["name"], "design": record["design"], **given, **found})
    header = [*inputs, *sorted(results, key=lambda key: _LAST.index(key) if key in _LAST else -1)]
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_cell(row.get(key)) for key in header] for row in rows)
    return out.getvalue()


def _rows(record: Record) -> Iterator[tuple[Record, Record]]:
    if "error" in record:
        yield {}, {"error": record["error"]}
        return
    common = {key: value for key, value in record.items() if key not in _NOT_COLUMNS}
    common |= {f"solution_{name}": value for name, value in (common.pop("solution", None) or {}).items()}
    span = record["inputs"].get(record.get("range"))
    ranged = [name for name, value in record["inputs"].items() if value == span]
    for result in [*record.get("results", [{}]), *record.get("tests", [])]:
        yield record["config"] | record["inputs"] | dict.fromkeys(ranged, result.get("x")), common | result


def _cell(value: object) -> object:
    if isinstance(value, list):
        value = " ".join(value)
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    text = _CONTROLS.sub(" ", value)
    # An apostrophe stops a spreadsheet from running the text as a formula.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
