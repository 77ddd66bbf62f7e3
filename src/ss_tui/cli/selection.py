"""From TARGET, NAME=VALUE and options to the studies that a command works on."""

import os
from argparse import Namespace
from collections.abc import Sequence

from ss_tui.cli import console
from ss_tui.errors import InputError, quoted, suggestion
from ss_tui.model import designs
from ss_tui.session.atomic import expanded
from ss_tui.study.options import CHECK_KEYS, TARGET_KEYS
from ss_tui.study.study import (
    Study,
    Table,
    dropped_errors_note,
    edited,
    known_keys,
    retargeted,
    retyped,
    title_of,
    with_examples,
)


def select(args: Namespace) -> list[Study]:
    from_design = not os.path.isfile(expanded(args.target)) and designs.lookup(args.target)
    studies = [Study(args.target)] if from_design else _open(args.target)
    if args.study is not None:
        studies = _named(studies, args.study)
    studies = _assigned(
        studies, name_value_pairs(args.assignments, "NAME=VALUE, such as R0=1000"), ("config", "inputs")
    )
    studies = _assigned(
        studies, name_value_pairs(getattr(args, "cost", []), "RELEASE=X after --cost, such as R0=2.5"), ("costs",)
    )
    if getattr(args, "test", None) and args.parameter:
        raise InputError("Give --parameter or --test, not both.")
    target, checks = (
        {key: value for key in keys if (value := getattr(args, key, None)) is not None}
        for keys in (TARGET_KEYS, CHECK_KEYS)
    )
    if target or checks:
        studies = [edited(retargeted(study, target), "checks", checks) for study in studies]
    return [with_examples(studies[0])] if from_design else studies


def _open(target: str) -> list[Study]:
    from ss_tui.session.files import open_session

    path = expanded(target)
    if not os.path.isfile(path) and not path.suffix and len(path.parts) == 1:
        from ss_tui import starters

        if starter := starters.lookup(target):
            return [starter.study()]
        if not os.path.exists(path):
            known = [*designs.NAMES, *(starter.name for starter in starters.catalogue())]
            raise InputError(f"{quoted(target)} is neither a file nor a design. {suggestion(target, known)}")
    studies = open_session(path)[0]
    if not studies:
        raise InputError(f"{path} has no studies. To see how one is written, run: ss-tui new single-release")
    return studies


def _named(studies: Sequence[Study], name: str) -> list[Study]:
    exactly = [study for study in studies if title_of(study) == name]
    loosely = [study for study in studies if title_of(study).casefold().strip() == name.casefold().strip()]
    if not loosely:
        raise InputError(f"There is no study {quoted(name)}. {suggestion(name, map(title_of, studies))}")
    return exactly or loosely


def name_value_pairs(words: Sequence[str], form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals):
            raise InputError(f"Cannot read {quoted(word)}. Write {form}.")
        if name.casefold() in map(str.casefold, pairs):
            raise InputError(f"{name} is given twice. Remove one.")
        pairs[name] = value
    return pairs


def _assigned(studies: list[Study], pairs: dict[str, str], tables: Sequence[Table]) -> list[Study]:
    """A name goes to the studies whose design has it. If none has, every study gets it and says what is wrong."""
    for name, value in pairs.items():
        homes = [_home(study, name, tables) for study in studies]
        if not any(homes):
            homes = [(tables[-1], name)] * len(studies)
        studies = [_set(study, *home, value) if home else study for study, home in zip(studies, homes, strict=True)]
    return studies


def _set(study: Study, table: Table, key: str, value: str) -> Study:
    if table != "inputs":
        return edited(study, table, {key: value})
    changed = retyped(study, {key: value})
    if note := dropped_errors_note(study, changed):
        console.complain(f"{title_of(study)}: {note}")
    return changed


def _home(study: Study, name: str, tables: Sequence[Table]) -> tuple[Table, str] | None:
    design = designs.lookup(study.design)
    return next(
        ((table, key) for table in tables for key in known_keys(design, table) if key.casefold() == name.casefold()),
        None,
    )
