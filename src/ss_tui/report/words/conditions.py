"""What is said of field conditions, and of the assumptions that they replace."""

from collections.abc import Collection, Iterator
from typing import Any

from ss_tui.errors import listed
from ss_tui.model.design import FATES_APART, TAGS_HOLD, Design
from ss_tui.model.field import share_name
from ss_tui.report.words.phrases import in_words
from ss_tui.study.listing import listed_parameters
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study
from ss_tui.study.words import in_own_words


def no_losses(plan: Plan, remedy: str) -> str:
    """What is left out of the number to tag. `remedy` says where to add it, and may be empty."""
    conditions = [name for name, field in plan.fields.items() if field.is_field_condition]
    sentences = []
    for name, field in plan.fields.items():
        if field.share_meaning and share_name(name) not in plan.values():
            how = f": give {share_name(name)}" if remedy else ""
            sentences.append(
                plan.named(f"More must be tagged upstream, since {name} counts only the fish that arrive{how}.")
            )
    has_own_loss = any(field.role.is_loss and plan.base.get(name) for name, field in plan.fields.items())
    if not (has_own_loss or any(name in plan.base for name in conditions)):
        left_out = "No losses are" if len(conditions) > 1 else "Schools and litters are not"
        sentences.append(f"{left_out} allowed for{f': {remedy}' if remedy else ''}.")
    return " ".join(sentences)


def taken_as_known(plan: Plan) -> str:
    """Empty unless the analysis rests on a guess that the study does not estimate."""
    estimated = listed_parameters(plan)
    known = [in_words(plan, name) for name, field in plan.fields.items() if field.assumed and name not in estimated]
    return f"The {listed(known)} is taken as known, so the result is only as good as that guess." if known else ""


def how_to_give_losses(plan: Plan) -> str:
    """On the command line."""
    offered = [name for name in ("usable", "lost", "chat") if name in plan.fields]
    return f"to add them, give {listed(offered, 'or')}"


def assumptions(design: Design[Any], study: Study) -> list[str]:
    """The design's own, but for those that the study's field conditions take the place of."""
    given = [
        name
        for name, value in study.inputs.items()
        if name in design.every_input and value != design.every_input[name].default
    ]
    return [in_own_words(text, study) for text in _assumptions(design, given)]


def _assumptions(design: Design[Any], given: Collection[str]) -> Iterator[str]:
    has_shares = any(name == "usable" or design.every_input[name].replaces == "usable" for name in given)
    for assumption in design.assumptions:
        if assumption is TAGS_HOLD and "lost" in given:
            yield "The share that is lost unnoticed is the same in every release, and is lost at once."
            if "Rtest" in given:
                yield "Tags in the test group fail just as those in the field do."
        elif assumption is TAGS_HOLD and has_shares:
            yield "In the animals that take part, tags stay on, keep working, and do no harm."
        elif assumption is FATES_APART and "chat" in given:
            yield (
                "Animals that travel or die together add as much variance as c-hat says, "
                "and the analysis allows for it."
            )
        else:
            yield assumption
    if has_shares:
        yield "It is known which animals do not take part, and those that do are typical of all."
