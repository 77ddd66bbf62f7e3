"""Records as CSV: one header, one row for each result, and the inputs as columns."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from ss_tui.report.data.records import Record

_NOT_COLUMNS = {"name", "design", "config", "inputs", "results", "tests", "counts", "derived", "pessimistic"}
_NOT_COLUMNS |= {"sites", "models", "arrays"}
_NESTED = ("solution", "target", "recommended", "check")
_NESTED_LAST = ("to_tag", "remedy", "remedy_to_tag", "to_show", "handled")
_PROSE = ("notes", "verdict", "reason", "examples", "warnings", "error")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")
_OUR_SYMBOLS = str.maketrans(
    {"±": "+/-", "×": "x", "λ": "lambda", "ω": "omega", "ψ": "psi", "φ": "phi", "π": "pi", "θ": "theta"}
)

# Programs may count columns, so those that a release adds come after all that were there before it.
_LATER_KEYS = re.compile("cv_estimate|passes|needs|measure.*|target_.*|recommended_.*|check_.*")


def to_csv(records: Iterable[Record]) -> str:
    inputs: dict[str, None] = {"study": None, "design": None}
    results: dict[str, None] = {}
    later: dict[str, None] = {}
    rows = []
    for record in records:
        for given, found in _rows(record):
            inputs |= dict.fromkeys(given)
            for key in found:
                (later if _came_later(key, found) else results)[key] = None
            rows.append({"study": record["name"], "design": record["design"], **given, **found})
    prose = [key for key in _PROSE if key in results]
    latest = [key for key in results if key.startswith(tuple(f"{table}_" for table in _NESTED_LAST))]
    first = [key for key in results if key not in prose and key not in latest]
    header = list(dict.fromkeys([*inputs, *first, *prose, *later, *latest]))
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([safe_cell(row.get(key)) for key in header] for row in rows)
    return out.getvalue()


def _came_later(key: str, row: Record) -> bool:
    if key in ("power", "rejected"):
        return "trusted" in row
    if key == "bias":
        return "notes" in row
    return bool(_LATER_KEYS.fullmatch(key))


def _rows(record: Record) -> Iterator[tuple[Record, Record]]:
    if "error" in record:
        yield {}, {"error": _our_words(record["error"])}
        return
    common = {
        key: value for key, value in record.items() if key not in _NOT_COLUMNS and key not in _NESTED + _NESTED_LAST
    }
    common |= {key: _our_words(common[key]) for key in _PROSE if key in common}
    for table in _NESTED + _NESTED_LAST:
        common |= {f"{table}_{key}": value for key, value in (record.get(table) or {}).items()}
    given = record["config"] | record["inputs"]
    # A linked release has the same range as the one that it follows.
    ranged = [name for name, value in given.items() if value == given.get(record.get("range"))]
    for result in [*record.get("results", [{}]), *record.get("tests", [])]:
        yield given | dict.fromkeys(ranged, result.get("x")), common | result


def _our_words(prose: str | list[str]) -> str:
    """In ASCII, which reads the same whatever encoding a spreadsheet assumes."""
    return (prose if isinstance(prose, str) else " ".join(prose)).translate(_OUR_SYMBOLS)


def safe_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    text = _CONTROLS.sub(" ", value)
    # An apostrophe stops a spreadsheet from running the text as a formula.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
