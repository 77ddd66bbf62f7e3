"""A report's account of how its number was worked out and checked, and the works that it cites."""

from collections.abc import Iterator

import numpy as np

from ss_tui._version import __version__
from ss_tui.model.designs.sources import TOWNSEND
from ss_tui.planning.simulating.trial import SEED
from ss_tui.planning.simulating.workload import MOST_RUNS
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph
from ss_tui.report.pages.proposal import Proposal
from ss_tui.report.words.advice import notes_on
from ss_tui.study.plan import Plan
from ss_tui.study.tags import has_shares


def methods_blocks(proposal: Proposal) -> Iterator[Block]:
    plan, solution = proposal.choice.outcome.plan, proposal.solution
    # Another variance would ask for another number, and the table of results has named the test.
    kept = [note for note in solution.notes if note.kind != "other variance"]
    notes = notes_on(solution._replace(notes=kept, already_met=False), names_test=False)
    yield Heading("Methods")
    yield Paragraph(plan.named(" ".join(_formula(plan))))
    yield Paragraph(" ".join([*_check(proposal), *notes]))
    yield Paragraph(f"Made with ss-tui {__version__} and NumPy {np.__version__}, from the random seed {SEED}.")


def references_blocks(plan: Plan) -> Iterator[Block]:
    sources = [*plan.design.sources, *([TOWNSEND] if plan.base.get("Rtest") else [])]
    yield Heading("References")
    yield Bullets(sorted(source.reference for source in sources))


def _formula(plan: Plan) -> Iterator[str]:
    yield plan.design.method
    if plan.base["replicates"] > 1:
        yield (
            f"The variance of the mean over {plan.design.replicate_setting} is the natural variance plus the sampling "
            "variance, divided by their number."
        )
    if has_shares(plan):
        yield "The number to tag is each release over the share that take part, rounded up."
    if plan.base.get("chat", 1) > 1:
        yield "For fates that are not independent, the study is taken to be worth its counts divided by c-hat."
    if plan.base.get("Rtest"):
        yield (
            "The share of the test group that lasts corrects the estimate for unnoticed loss, and adds to its "
            f"variance ({TOWNSEND.short})."
        )
    elif plan.base.get("lost"):
        yield "The estimate is not corrected for unnoticed loss."
    yield "Intervals are large-sample normal ones: 1.96 standard errors either side for 95%, and 1.645 for 90%."


def _check(proposal: Proposal) -> Iterator[str]:
    plan, check = proposal.choice.outcome.plan, proposal.solution.check
    if check is None:
        return
    trial = proposal.choice.trial or check
    yield (
        f"As a check, {trial.runs:,} whole studies were drawn at random from the planning values, and each was "
        f"analysed with {plan.named(plan.design.estimator(plan.config))}."
    )
    if trial.runs < MOST_RUNS:
        yield f"That is cut down from the usual {MOST_RUNS:,}, since this study is slow to simulate."
    if plan.target.cheapest and not proposal.solution.keeps_proportions and len(plan.releases) > 1:
        yield "The releases are in the proportions that cost least."
