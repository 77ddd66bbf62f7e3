"""Start from last season's data: how the file was read, what it estimates, and a study made of that."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ss_tui.errors import InputError
from ss_tui.histories.choices import Choices, Doubt, Sites, SitesNeeded
from ss_tui.histories.files import read_file
from ss_tui.histories.fitting import Fit, fit
from ss_tui.histories.reading import Reading
from ss_tui.histories.studies import studies_of
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.lettering import Span
from ss_tui.report.pages.fit import account_blocks, design_blocks, groups_blocks, overview, warnings_blocks
from ss_tui.tui.actions.data_design import Analysis, choose_analysis
from ss_tui.tui.actions.data_file import choose_data_file
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.data_sites import SitesScreen
from ss_tui.tui.screens.page import Page
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.site_choice import SiteChoice
from ss_tui.tui.widgets.canvas import Frame
from ss_tui.tui.widgets.menu import Item, Menu

_PROGRESS_STEPS = 50
_ABOUT = (
    "These are Cormack-Jolly-Seber estimates from your file. Enter opens a study with them as its planning values, "
    "and with their standard errors for the sensitivity screen. Check first that the numbers of animals and the "
    "sites are those that you expect. The file is never changed. We read MARK input and jobs, SURPH 2, ATLAS, "
    "PTAGIS tag histories, and tables with a column of histories or a column for each site."
)


def open_data(planner: Planner, path: Path | None = None) -> None:
    if path is None:
        choose_data_file(planner, partial(open_data, planner))
    else:
        planner.show(DataScreen(planner, path))


class DataScreen(Page):
    def __init__(self, planner: Planner, path: Path) -> None:
        super().__init__(planner)
        self._path, self._choices, self._analysis = path, Choices(), Analysis()
        self._read: Live[Reading | Doubt | SitesNeeded] = Live(planner.jobs)
        self._fit: Live[Fit] = Live(planner.jobs)
        self._steps_done = 0
        self._asked: InputError | None = None
        self._answers = Menu([])
        self._surveyed: Mapping[str, int] = {}
        """The sites of a file that does not know which of them matter."""

    def caption(self) -> str:
        return f"Last season's data: {self._path.name}"

    def help_blocks(self) -> Iterable[Block]:
        return [Heading("Start from last season's data"), Paragraph(_ABOUT)]

    def hint(self) -> str:
        fitted = self._fit.value
        if fitted is None:
            return ""
        what_next = "Enter opens a study with these estimates"
        if len(fitted.warnings) > 1:
            return f"{len(fitted.warnings)} warnings are at the end. {what_next}"
        return f"1 warning is at the end. {what_next}" if fitted.warnings else what_next

    def request_answers(self) -> None:
        self._read.ask(self._choices, partial(self._read_file, self._choices))
        outcome = self._read.value
        if isinstance(outcome, Reading):
            self._fit.ask((self._choices, self._analysis), partial(fit, outcome, *self._analysis))
            return
        self._fit.drop()
        if outcome is not None and outcome is not self._asked and self.is_active:
            self._asked = outcome
            self._ask(outcome)

    def navigate(self, key: str) -> bool:
        return self._answers.press(key) if isinstance(self._read.value, Doubt) else super().navigate(key)

    def commands(self) -> list[Command]:
        outcome, commands = self._read.value, []
        if isinstance(outcome, Doubt):
            commands.append(Command("enter", "Take this answer", self._answers.choose, "choose"))
        if self._fit.value:
            commands.append(Command("enter", "Plan with these estimates", partial(self._plan, self._fit.value), "plan"))
        if isinstance(outcome, Reading):
            commands += self._reading_commands(outcome)
        elif self._read.error and self._choices != Choices():
            commands.append(Command("enter", "Start this file again", self._start_again, "start again"))
        another = "" if isinstance(outcome, Reading) else "another file"
        return [*commands, Command("o", "Choose another file", self._choose_another, another)]

    def back(self) -> None:
        self._read.drop()
        super().back()

    def on_unmount(self) -> None:
        self._read.drop()

    def paint(self, frame: Frame) -> None:
        outcome, fitted = self._read.value, self._fit.value
        if fitted:
            self.reader.paint(frame, (self._choices, self._analysis), partial(_summary, fitted))
            return
        frame.row()
        if self._read.error or self._fit.error:
            frame.say(f"! {self._read.error or self._fit.error}", "error")
        elif isinstance(outcome, Doubt):
            frame.say(outcome.question, "strong")
            frame.row()
            self._answers.paint(frame)
        else:
            done = self._steps_done
            frame.say(f"Reading {self._path.name}. Esc cancels.")
            frame.row(
                Span(" " + "█" * done, "accent"),
                Span("·" * (_PROGRESS_STEPS - done), "rule"),
                Span(f" {done / _PROGRESS_STEPS:.0%}"),
            )

    def _read_file(self, choices: Choices) -> Reading | Doubt | SitesNeeded:
        def progress(done: float) -> None:
            self._read.raise_if_superseded(choices)
            if (steps := int(done * _PROGRESS_STEPS)) != self._steps_done:
                self._steps_done = steps
                self.planner.jobs.deliver(lambda: None)

        try:
            return read_file(self._path, choices, progress)
        except (Doubt, SitesNeeded) as question:
            return question

    def _ask(self, question: Doubt | SitesNeeded) -> None:
        if isinstance(question, Doubt):
            choice, answers = question.choice, question.answers.items()
            self._answers.show([Item(words, partial(self._choose, **{choice: value})) for value, words in answers])
            return
        self._surveyed = question.animals
        guess = SiteChoice(question.animals, question.guess)
        self.planner.show(SitesScreen(self.planner, guess, self._take_sites, self.back, is_guess=True))

    def _take_sites(self, sites: Sites) -> None:
        self._choose(sites=sites)

    def _choose(self, **changes: Any) -> None:
        self._choices, self._analysis = self._choices._replace(**changes), Analysis()
        self.reader.top = 0

    def _start_again(self) -> None:
        self._choose(**Choices()._asdict())

    def _choose_another(self) -> None:
        def replace(path: Path) -> None:
            self.back()
            open_data(self.planner, path)

        choose_data_file(self.planner, replace)

    def _reading_commands(self, reading: Reading) -> Iterable[Command]:
        yield Command("s", "Choose, merge or pool sites", partial(self._choose_sites, reading), "sites")
        if reading.columns or len(reading.groups) > 1 or self._choices.pool:
            yield Command("g", "Split into groups, or pool them", partial(self._choose_groups, reading), "groups")
        yield Command("d", "Analyse as another design", partial(self._choose_design, reading), "design")
        if reading.release_in_doubt:
            label = "Take the first column as the release" if reading.implied_release else "Put a release before it"
            other = "first" if reading.implied_release else "implied"
            yield Command("r", label, partial(self._choose, release=other, sites=()), "release")

    def _choose_sites(self, reading: Reading) -> None:
        choice = SiteChoice(self._surveyed or reading.on_offer, reading.sites, reading.implied_release)
        self.planner.show(SitesScreen(self.planner, choice, self._take_sites, lambda: None, is_guess=False))

    def _choose_groups(self, reading: Reading) -> None:
        items = [Item("Pool all the animals", partial(self._choose, by="", pool=True))]
        items += [Item(f"Split by {name}", partial(self._choose, by=name, pool=False)) for name in reading.columns]
        if not reading.columns:
            items.append(Item("Keep the file's groups", partial(self._choose, pool=False)))
        self.planner.show(Picker(self.planner, "Groups", items))

    def _choose_design(self, reading: Reading, fewest_groups: int = 1) -> None:
        def accept(analysis: Analysis) -> None:
            self._analysis = analysis
            self.reader.top = 0

        choose_analysis(self.planner, reading.groups, accept, fewest_groups)

    def _plan(self, fitted: Fit) -> None:
        groups = fitted.reading.groups
        if fitted.by_design or len(groups) == 1:
            self._add_studies(fitted)
            return
        items = [
            Item(group.name, partial(self._add_studies, fitted, [i]), f"{group.animals:,} animals")
            for i, group in enumerate(groups)
        ]
        items += [
            Item("Every group", partial(self._add_studies, fitted), "a study for each"),
            Item("Pool them", partial(self._choose, by="", pool=True), "and see the estimates again"),
            Item(
                "Compare them", partial(self._choose_design, fitted.reading, 2), "as a paired release or an experiment"
            ),
        ]
        self.planner.show(Picker(self.planner, "Plan for which group?", items))

    def _add_studies(self, fitted: Fit, positions: Sequence[int] = ()) -> None:
        planned = studies_of(fitted)
        planned = [planned[i] for i in positions] or planned
        with self.workspace.as_one_step(f"starting from {self._path.name}"):
            for study, _ in planned:
                self.workspace.add(study)
        changed = " Some were changed or are missing: ? shows its notes." if any(p.changes for p in planned) else ""
        self.planner.say(f"The values are last season's estimates. Press t for how many to tag.{changed}", "good")


def _summary(fitted: Fit) -> Iterable[Block]:
    yield Paragraph(overview(fitted.reading), "strong")
    yield from account_blocks(fitted.reading, with_flags=False)
    if fitted.by_design:
        yield from design_blocks(fitted.by_design)
    yield from groups_blocks(fitted)
    yield from warnings_blocks(fitted, with_flags=False)
