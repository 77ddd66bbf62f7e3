"""Field conditions: the inputs that say how a real study falls short of its design. Every design has them."""

from collections.abc import Iterator, Mapping, Sequence

from ss_tui.model.fields import FIELD_CONDITIONS, POPULATION, RELEASE, TEST_GROUP, Input, Role
from ss_tui.model.kinds import Kind

USABLE = Role(
    FIELD_CONDITIONS,
    Kind("a share above 0 and at most 1", 1e-6, 1, percent=True),
    "The share of those you tag that enter the study. The rest die in holding, shed the tag before release or never "
    "come, and you know which. Multiply several: if 15% never approach and 5% die in holding, type .85*.95. "
    "It costs tags, and biases nothing. Tags that fail after release, unseen, do not belong here.",
)
CLUSTERING = Role(
    FIELD_CONDITIONS,
    Kind("from 1, for fates that are independent, to 100", 1, 100),
    "Animals that travel or die together are worth fewer than their number: at 2, half. For schools or litters of m "
    "whose fates have the correlation r, type 1 + (m - 1)r: schools of 10 at 0.1 give 1.9. Or take c-hat from "
    "MARK's goodness-of-fit test on last season's data.",
)
LOSS = Role(
    FIELD_CONDITIONS,
    Kind("a share from 0 to under 1", 0, 1 - 1e-6, percent=True),
    "The share of every release that is never seen at all, because the tag fails or is shed, or handling kills the "
    "animal, and you cannot tell which. It looks like death, so survival reads low unless a test group is held "
    "back. It acts once, at release: for a loss in every reach or year, multiply that survival instead.",
)
FEWEST_HELD_BACK = 10


def share_name(release: str) -> str:
    return f"usable_{release}"


def field_inputs(own: Sequence[Input]) -> Iterator[Input]:
    """Those that suit a design with these inputs. A catch that cannot exceed a population is not bought."""
    releases = [field for field in own if field.role is RELEASE]
    bought = [field for field in releases if not field.at_most]
    if bought:
        yield _condition("usable", USABLE, 1, "share of those tagged that take part")
    for release in bought:
        share = _condition(share_name(release.name), USABLE, 1, f"share that take part, of {release.name}")
        if release.share_meaning:
            share = share._replace(meaning=release.share_meaning, extra=False)
        yield share._replace(replaces="usable", site=release.site)
    yield _condition("chat", CLUSTERING, 1, "schools or litters: c-hat, 1 if none")
    if any(field.can_be_lost for field in releases):
        yield _condition("lost", LOSS, 0, "share lost unnoticed, as by tag failure")
        test_group = _condition("Rtest", TEST_GROUP, 0, "held back to measure that loss")
        yield test_group._replace(at_least=FEWEST_HELD_BACK)


def headcounts(fields: Mapping[str, Input]) -> list[str]:
    """The inputs that count animals whose fates may be tied: releases, catches, populations and recruits."""
    return [name for name, field in fields.items() if field.role is RELEASE or field.role is POPULATION]


def _condition(name: str, role: Role, default: float, meaning: str) -> Input:
    return Input(name, role, default, meaning, optional=True, default=default, extra=True)
