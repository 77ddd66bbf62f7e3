"""What is said about the designs themselves."""

from collections.abc import Iterator, Sequence
from typing import Any

from ss_tui import starters
from ss_tui.errors import listed
from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.fields import Config
from ss_tui.planning.formula.analysis import analyse
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph, Table
from ss_tui.report.pages.study import picture_of
from ss_tui.report.words.conditions import assumptions
from ss_tui.starters import Question, Starter
from ss_tui.study.checking import require
from ss_tui.study.parsing import as_text
from ss_tui.study.study import Study, example_study


def assumptions_blocks(design: Design[Any], config: Config, study: Study | None = None) -> Iterator[Block]:
    """With a study, they are in its words and follow its field conditions."""
    study = study or Study(design.name)
    yield from map(Paragraph, [design.description, design.protocol(config), *design.notes(config)])
    yield Heading("It assumes that")
    yield Bullets(assumptions(design, study))


def design_blocks(design: Design[Any]) -> Iterator[Block]:
    analysis = analyse(require(example_study(design.name)), with_tests=False)
    plan, picture = analysis.plan, picture_of(analysis)
    yield Heading(f"{design.title} ({design.name})", major=True)
    yield picture
    yield from assumptions_blocks(design, plan.config)
    if design.settings:
        yield Heading("Configuration")
        rows = [[s.meaning, s.allowed, as_text(s.default), s.name] for s in design.settings]
        yield Table(["Meaning", "Allowed", "Default", "Name"], rows, (0, 1, 2, 3))
    yield Heading("Inputs")
    own = [field for field in plan.fields.values() if not (field.derived or field.is_field_condition)]
    fields = (field for field in own if not field.replaces)
    yield Table(
        ["Meaning", "Example", "Name"],
        [[f"{f.meaning} (optional)" if f.optional else f.meaning, picture.values[f.name], f.name] for f in fields],
        (0, 2),
    )
    if for_one := [field.name for field in own if field.replaces]:
        yield Paragraph(f"Optional, for one occasion in place of the constant: {listed(for_one, most=20)}.")
    conditions = (f for f in plan.fields.values() if f.is_field_condition and not (f.replaces and f.extra))
    yield Paragraph(f"Optional field conditions: {'; '.join(f'{f.meaning} ({f.name})' for f in conditions)}.")
    yield Heading("Parameters")
    yield Table(["Meaning", "Name"], [[p.meaning, p.name] for p in plan.parameters.values()], (0, 1))
    if plan.tests:
        yield Heading("Tests")
        yield Table(["Finds that", "Name"], [[test.meaning, test.name] for test in plan.tests.values()], (0, 1))


def starter_blocks(starter: Starter) -> Iterator[Block]:
    analysis = analyse(require(starter.study()), with_tests=False)
    plan = analysis.plan
    yield Heading(f"{starter.title} ({starter.name})", major=True)
    yield Paragraph(f"{starter.line}{'' if starter.line.endswith('?') else '.'}")
    yield picture_of(analysis)
    yield Heading(f"Its design: {plan.design.title} ({plan.design.name})")
    yield from assumptions_blocks(plan.design, plan.config, plan.study)


def named_blocks(name: str) -> Iterator[Block]:
    """About a starter or a design."""
    starter = starters.find_unless_design(name)
    return starter_blocks(starter) if starter else design_blocks(designs.find(name))


def question_blocks(question: Question) -> Iterator[Block]:
    yield Heading(question.title, major=True)
    yield Table(["", ""], [[starter.title, starter.line] for starter in question.starters], (0, 1))


def catalogue_blocks() -> Sequence[Block]:
    return [
        Table(["Design", "What it measures"], [[d.name, d.summary] for d in designs.catalogue()], (0, 1)),
        Table(
            ["Starter", "An everyday study, with its target"], [[s.name, s.line] for s in starters.catalogue()], (0, 1)
        ),
        Paragraph("To read about one: ss-tui designs NAME. For a session to start from: ss-tui new NAME"),
    ]
