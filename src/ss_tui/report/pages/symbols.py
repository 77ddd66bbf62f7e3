"""Putting words beside a design's keys, for a reader who has never seen the program."""

import re
from collections.abc import Iterable, Iterator

from ss_tui.report.blocks import Block, Bullets, Heading, Histogram, Paragraph, Table
from ss_tui.study.plan import Plan
from ss_tui.study.study import site_names

_SYMBOL_WORDS = ("sigma", "cv", "lambda", "omega", "psi", "phi")
_STANDARD_DEVIATION = "SD of "
"""Where SD is the statistic, and not ViRDCt's survival at the dam."""


def words_by_symbol(plan: Plan) -> dict[str, str]:
    """Keys that are plain words, such as `trend`, need none."""
    words = {name: plan.meaning(name) for name in plan.parameters}
    for name, field in plan.fields.items():
        words.setdefault(name, plan.named(field.meaning))
        words.setdefault(field.label, words[name])
    words |= {name: test.label.lower() for name, test in plan.tests.items()}
    is_plain = re.compile("[a-z]+").fullmatch
    return {key: meaning for key, meaning in words.items() if key in _SYMBOL_WORDS or not is_plain(key)}


def explained(text: str, plan: Plan) -> str:
    return _Explainer(plan)(text)


def with_words(blocks: Iterable[Block], plan: Plan) -> Iterator[Block]:
    explain = _Explainer(plan)
    for block in blocks:
        match block:
            case Heading() | Paragraph():
                yield block._replace(text=explain(block.text))
            case Bullets():
                yield block._replace(items=[explain(item) for item in block.items])
            case Histogram():
                yield block._replace(label=explain(block.label))
            case Table() if 0 in block.text_columns and "Meaning" not in block.headers:
                yield block._replace(rows=[[explain(row[0], context=" ".join(row)), *row[1:]] for row in block.rows])
            case _:
                yield block


class _Explainer:
    """Follows the first use of each key with its meaning, unless that is there already."""

    def __init__(self, plan: Plan) -> None:
        self._words, self._sites = words_by_symbol(plan), set(site_names(plan.study).values())
        self._input_words = {key: plan.named(f.meaning) for f in plan.fields.values() for key in (f.name, f.label)}
        # Sites' names are matched too, so that a key inside one is left alone.
        names = "|".join(map(re.escape, sorted([*self._sites, *self._words], key=len, reverse=True)))
        self._pattern = re.compile(rf"(?<![\w*])(?!{_STANDARD_DEVIATION})({names})(?![\w*(])( = [\d,.]*\d)?")

    def __call__(self, text: str, context: str = "") -> str:
        done, said = set(self._sites), (context or text).casefold()

        def explain(match: re.Match[str]) -> str:
            key = match[1]
            if key in done or any(words.casefold() in said for words in self._meanings(key)):
                return match[0]
            done.add(key)
            return f"{match[0]} ({self._words[key]})"

        return self._pattern.sub(explain, text)

    def _meanings(self, key: str) -> list[str]:
        """A key may be both a parameter and an input."""
        return [table[key] for table in (self._words, self._input_words) if key in table]
