"""Putting words beside a design's keys, for a reader who has never seen the program."""

import re
from collections.abc import Iterable, Iterator

from ss_tui.report.blocks import Block, Bullets, Heading, Histogram, Paragraph, Table
from ss_tui.study.plan import Plan
from ss_tui.study.study import site_names

_SYMBOL_WORDS = ("sigma", "cv", "lambda", "omega", "psi", "phi")


def words_by_symbol(plan: Plan) -> dict[str, str]:
    """Keys that are plain words, such as `trend`, need none."""
    words = {name: plan.meaning(name) for name in plan.parameters}
    for name, field in plan.fields.items():
        words.setdefault(name, plan.named(field.meaning))
        words.setdefault(field.label, words[name])
    words |= {name: test.label.lower() for name, test in plan.tests.items()}
    is_plain = re.compile("[a-z]+").fullmatch
    return {key: meaning for key, meaning in words.items() if key in _SYMBOL_WORDS or not is_plain(key)}


def with_words(blocks: Iterable[Block], plan: Plan) -> Iterator[Block]:
    """In each paragraph or row, a key's first use is followed by its meaning, unless that is there already."""
    words = words_by_symbol(plan)
    # Sites' names are matched too, so that a key inside one is left alone.
    names = sorted([*site_names(plan.study).values(), *words], key=len, reverse=True)
    pattern = re.compile(rf"(?<![\w*])({'|'.join(map(re.escape, names))})(?![\w*(])( = [\d,.]*\d)?")

    def explained(text: str, context: str = "") -> str:
        done = {key for key in site_names(plan.study).values() if key not in words}

        def explain(match: re.Match[str]) -> str:
            key = match[1]
            if key in done or words[key].casefold() in (context or text).casefold():
                return match[0]
            done.add(key)
            return f"{match[0]} ({words[key]})"

        return pattern.sub(explain, text)

    for block in blocks:
        match block:
            case Heading() | Paragraph():
                yield block._replace(text=explained(block.text))
            case Bullets():
                yield block._replace(items=[explained(item) for item in block.items])
            case Histogram():
                yield block._replace(label=explained(block.label))
            case Table() if 0 in block.text_columns:
                yield block._replace(rows=[[explained(row[0], " ".join(row)), *row[1:]] for row in block.rows])
            case _:
                yield block
