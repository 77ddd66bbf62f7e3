"""Session format 1: studies to TOML text and back."""

from collections.abc import Iterable, Mapping
from typing import Any

from ss_tui.errors import InputError, quoted, suggestion
from ss_tui.model import designs
from ss_tui.session.text import Decimal, check_study_count, parse_toml
from ss_tui.study.parsing import as_text, stored
from ss_tui.study.study import TABLES, Study, untouched_examples, usable_config

FORMAT = 1
HEADER = f"format = {FORMAT}\n"
_TEXTS = ("design", "name", "notes")


class NewerFormatError(InputError):
    pass


def loads(text: str) -> list[Study]:
    document = parse_toml(text)
    top = {key.casefold(): value for key, value in document.items()}
    _check_format(top)
    for key in document:
        if key.casefold() not in ("format", "study"):
            is_misplaced = key.casefold() in (*_TEXTS, *TABLES)
            remedy = (
                "It belongs in a study, below a [[study]] line."
                if is_misplaced
                else suggestion(key, ["format", "study"])
            )
            raise InputError(f"{quoted(key)} is not part of a session. {remedy}")
    if len(top) < len(document):
        raise InputError("format or study is spelled in two ways. Write both in small letters throughout.")
    tables = top.get("study", [])
    tables = [tables] if isinstance(tables, dict) else tables
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError("Each study must start with a [[study]] line.")
    check_study_count(len(tables))
    return [_study(table) for table in tables]


def dumps(studies: Iterable[Study]) -> str:
    return HEADER + "".join(map(study_text, studies))


def study_text(study: Study) -> str:
    import tomli_w

    table: dict[str, Any] = {key: getattr(study, key) for key in ("name", "design", "notes") if getattr(study, key)}
    if examples := untouched_examples(study):
        design = designs.find(study.design)
        fields = design.inputs_by_name(usable_config(design, study))
        are_the_designs = all(study.inputs[name] == fields[name].example for name in examples)
        table["examples"] = examples if are_the_designs else {name: study.inputs[name] for name in examples}
    table |= {key: dict(getattr(study, key)) for key in TABLES if getattr(study, key)}
    body = tomli_w.dumps({"study": {**study._strays, **table}})
    # Written singly, since tomli-w would put a list of short studies on one line each.
    return "\n[[study]]\n" + body.removeprefix("[study]\n")


def _check_format(top: Mapping[str, Any]) -> None:
    if "format" not in top:
        raise InputError(f"This is not a session: its first line should be {HEADER.strip()}.")
    version = as_text(top["format"]).strip().removesuffix(".0")
    if version.isdecimal() and len(version) < 10 and int(version) > FORMAT:
        raise NewerFormatError(
            f"The file is in format {version}, and this ss-tui reads format {FORMAT}. Upgrade ss-tui to open it."
        )
    if version != str(FORMAT):
        raise InputError(f"format must be {FORMAT}, not {quoted(version)}.")


def _study(table: Mapping[str, Any]) -> Study:
    known: dict[str, Any] = {}
    strays = {}
    for key, value in table.items():
        name = key.casefold()
        fits = isinstance(value, dict) if name in TABLES else name in _TEXTS and not isinstance(value, dict | list)
        if fits and name not in known and (name == key or name not in table):
            known[name] = value
        elif key == "examples" and isinstance(value, list) and all(isinstance(item, str) for item in value):
            known["_examples"] = dict.fromkeys(value)
        elif key == "examples" and isinstance(value, dict):
            known["_examples"] = {name: stored(item) for name, item in value.items()}
        else:
            strays[key] = _writable(value)
    return Study(known.pop("design", ""), **known, _strays=strays)


def _writable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _writable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_writable(item) for item in value]
    if isinstance(value, Decimal):
        return str(value) if "nan" in value else float(value)
    return as_text(value) if isinstance(value, int) and value.bit_length() > 63 else value
