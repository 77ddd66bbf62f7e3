"""What an answer asks the planner to do, in the study's own words."""

from ss_tui.errors import listed
from ss_tui.model.design import YEARS_QUESTION
from ss_tui.model.parts import CatchesAtLarge
from ss_tui.numbers import exact, money
from ss_tui.planning.solving.solution import Choice
from ss_tui.report.words.phrases import in_words, share, singular
from ss_tui.study.plan import Plan
from ss_tui.study.tags import expected_to_take_part, handled, has_shares, is_caught, tags_by_release, to_tag
from ss_tui.study.words import animals_word

_MOST_RELEASES = 12


def action(choice: Choice) -> str:
    """Such as "tag 148 salmon": in the imperative, with no capital or full stop."""
    plan = choice.outcome.plan
    name, work = plan.target.vary, effort(choice)
    if name in plan.effort_settings:
        count = plan.config[name]
        if counts_visits(plan, name):
            return f"plan on {count:,} visits that each catch {_caught(plan)}: {handling(plan)}"
        return f"plan on {count:,} {name if count > 1 else singular(name)}, and {work}"
    if name is None or name in plan.main_effort:
        return f"{work}: {parts}" if (parts := _two_parts(choice)) else work
    value, what = choice.setting.get(name, plan.base[name]), in_words(plan, name)
    if name in plan.variables and not (
        plan.target.goal and plan.target.goal.measure == "power" and name in plan.effects
    ):
        return f"make sure that “{what}” is at least {share(value)}, and {work}"
    return f"the smallest effect that you can find is “{what}” = {exact(value)}, if you {work}"


def effort(choice: Choice) -> str:
    """The part of `action` that is about the animals."""
    plan = choice.outcome.plan
    if not plan.releases:
        return _to_catch(plan)
    return release_in_brief(choice) + (f", at a cost of {money(choice.cost)}" if plan.costs else "")


def release_in_brief(choice: Choice) -> str:
    plan = choice.outcome.plan
    verb = "catch" if is_caught(plan) else "tag"
    brief = _in_short(choice) or f"{verb} {choice.animals:,} {animals_word(plan.study)} in all"
    # The years are easily left at a starter's, and matter as much as any guess.
    years = plan.config.get("years", 1)
    return f"{brief}, for a study of {years} years" if years > 1 and plan.target.vary != "years" else brief


def breakdown(choice: Choice) -> str:
    """How the total is made up. Empty where `action` has said it all."""
    plan = choice.outcome.plan
    tagged, replicates = to_tag(plan), int(plan.base["replicates"])
    if not tagged or _in_short(choice) or (_two_parts(choice) and plan.target.vary in (None, *plan.releases)):
        return ""
    values, units = plan.values(), plan.design.replicate_setting
    repeated = {name: count for name, count in tagged.items() if name != "Rtest"}
    parts = [_release(plan, name, count, int(values[name][0])) for name, count in repeated.items()]
    text = f"That is {_joined(parts)}"
    if replicates > 1:
        text = f"In each of the {replicates:,} {units}, that is {_joined(parts)}"
    for name in plan.design.replacements(plan.config, values):
        if more := int(tags_by_release(plan, values)[name][0]) - tagged.get(name, 0):
            text += f", and about {more:,} more to replace those lost"
    if "Rtest" in tagged:
        text += f", and {tagged['Rtest']:,} held back to measure the loss (Rtest)"
    return f"{text}."


def taking_part(choice: Choice) -> str:
    """Empty unless some of those tagged are known not to take part."""
    count = expected_to_take_part(choice.outcome.plan)
    return "" if count is None else f"{count:,} of them should take part."


def handling(plan: Plan) -> str:
    """Such as "about 715 captures of 500 trout". Empty where the animals are counted out."""
    if not (expected := handled(plan)):
        return ""
    animals = f"{expected['animals']:,} {animals_word(plan.study)}"
    return (
        f"about {animals} handled"
        if expected["captures"] is None
        else f"about {expected['captures']:,} captures of {animals}"
    )


def _in_short(choice: Choice) -> str:
    """Every release in a few words, or nothing where that takes a list."""
    plan = choice.outcome.plan
    tagged, animals = to_tag(plan), animals_word(plan.study)
    sizes = list(tagged.values())
    if len(set(sizes)) == 1 and choice.animals == sizes[0] * _yearly_releases(plan) > sizes[0]:
        return f"tag {sizes[0]:,} {animals} a year, {choice.animals:,} in all"
    if not sizes or choice.animals != sum(sizes):
        return ""
    if "Rtest" in tagged:
        is_plain = len(sizes) == 2
        return f"tag {choice.animals:,} {animals}: release {sizes[0]:,} and hold back {sizes[1]:,}" if is_plain else ""
    if is_caught(plan):
        if len(set(sizes)) == 1:
            return f"catch {sizes[0]:,} {animals} in each of {len(sizes)} samples"
        return f"catch and mark {sizes[0]:,} {animals}, then catch {sizes[1]:,}" if len(sizes) == 2 else ""
    if len(sizes) == 1:
        return "tag 1 animal" if sizes == [1] else f"tag {sizes[0]:,} {animals}"
    if len(set(sizes)) == 1:
        return f"tag {choice.animals:,} {animals}, {sizes[0]:,} in each of {len(sizes)} groups"
    return ""


def _yearly_releases(plan: Plan) -> int:
    """How many there are, in a study over years that has only one kind of release. Otherwise 0."""
    releases = [plan.fields[name] for name in to_tag(plan)]
    is_yearly = plan.design.family == YEARS_QUESTION and not any(field.at_least for field in releases)
    return sum(field.times for field in releases) if is_yearly else 0


def _two_parts(choice: Choice) -> str:
    """Two unlike releases that make up the total, which is no use without them."""
    plan = choice.outcome.plan
    tagged = to_tag(plan)
    if len(tagged) != 2 or choice.animals != sum(tagged.values()) or has_shares(plan) or _in_short(choice):
        return ""
    return "; ".join(f"{count:,} {plan.named(plan.fields[name].meaning)}" for name, count in tagged.items())


def counts_visits(plan: Plan, setting: str) -> bool:
    if plan.releases or setting == plan.design.replicate_setting or not isinstance(plan.design, CatchesAtLarge):
        return False
    return bool(plan.design.visits(plan.config) == plan.config[setting])


def _to_catch(plan: Plan) -> str:
    assert isinstance(plan.design, CatchesAtLarge)
    return f"catch {_caught(plan)} on each of {plan.design.visits(plan.config)} visits: {handling(plan)}"


def _caught(plan: Plan) -> str:
    shares = {name: share(plan.base[name]) for name in plan.main_effort}
    are_alike = len(set(shares.values())) == 1
    chances = (
        shares[plan.main_effort[0]] if are_alike else listed([f"{text} ({name})" for name, text in shares.items()])
    )
    return f"{chances} of the {animals_word(plan.study)}"


def _release(plan: Plan, name: str, tagged: int, taking_part: int) -> str:
    field = plan.fields[name]
    times = f", {field.times} times" if field.times > 1 else ""
    if tagged == taking_part:
        return f"{tagged:,} {in_words(plan, name)}{times}"
    return f"{tagged:,} tagged, to give {taking_part:,} {in_words(plan, name)}{times}"


def _joined(parts: list[str]) -> str:
    if len(parts) > _MOST_RELEASES:
        parts = [*parts[: _MOST_RELEASES - 1], f"{len(parts) - _MOST_RELEASES + 1} more releases"]
    return "; ".join(parts) if len(parts) > 2 else " and ".join(parts)
