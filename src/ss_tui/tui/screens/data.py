"""Start from last season's data: how the file was read, what it estimates, and a study made of that."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ss_tui.errors import InputError
from ss_tui.histories.choices import Choices, Sites
from ss_tui.histories.doubts import Doubt, Guess, Question, SiteOffer, SitesNeeded
from ss_tui.histories.files import read_files
from ss_tui.histories.fitting import FittedData, fit
from ss_tui.histories.reading import Reading
from ss_tui.histories.studies import studies_of
from ss_tui.remedies import Remark, remark_of
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.lettering import Span
from ss_tui.report.pages import fit as page
from ss_tui.tui.actions.data_design import Analysis, choose_analysis
from ss_tui.tui.actions.data_file import ask_for_tag_list, choose_data_file
from ss_tui.tui.actions.data_questions import ELSEWHERE, release_question, tag_list_question
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.data_question import QuestionScreen
from ss_tui.tui.screens.data_sites import SitesScreen
from ss_tui.tui.screens.page import Page
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.site_choice import SiteChoice
from ss_tui.tui.widgets.canvas import Action, Frame
from ss_tui.tui.widgets.menu import Item

_PROGRESS_STEPS = 50
_KEYS_IN_REMARKS = "aglrsw"
_ABOUT = (
    "These are Cormack-Jolly-Seber estimates from your file. Enter opens a study with them as its planning values, "
    "and with their standard errors for the sensitivity screen. Check first that the numbers of animals and the "
    "sites are those that you expect. The file is never changed. We read a row for each sighting (receivers, PTAGIS, "
    "banding), MARK input and jobs, SURPH 2, ATLAS, and tables with a column of histories or a column for each site."
)


class _Settled(NamedTuple):
    """What the user has answered so far."""

    choices: Choices = Choices()
    analysis: Analysis = Analysis()
    has_offered_list: bool = False
    has_asked_of_releases: bool = False
    offer: SiteOffer | None = None
    """The sites of a file that does not know which of them matter."""


def open_data(planner: Planner, path: Path | None = None) -> None:
    if path is None:
        choose_data_file(planner, partial(open_data, planner))
    else:
        planner.show(DataScreen(planner, path))


class DataScreen(Page):
    def __init__(self, planner: Planner, path: Path) -> None:
        super().__init__(planner)
        self._path, self._name = path, os.path.basename(os.path.abspath(path))
        self._answers = [_Settled()]
        """Each answer adds one, so that a question can be gone back to."""
        self._asked: _Settled | None = None
        self._read: Live[Reading | InputError] = Live(planner.jobs)
        self._fit: Live[FittedData | InputError] = Live(planner.jobs)
        self._steps_done = 0

    @property
    def _settled(self) -> _Settled:
        return self._answers[-1]

    @property
    def _fitted(self) -> FittedData | None:
        return self._fit.value if isinstance(self._fit.value, FittedData) else None

    @property
    def _problem(self) -> str:
        for outcome in (self._read.value, self._fit.value):
            if isinstance(outcome, InputError) and not isinstance(outcome, Doubt | SitesNeeded):
                return self._worded(remark_of(outcome))
        return self._read.error or self._fit.error

    def caption(self) -> str:
        return f"Last season's data: {self._name}"

    def help_blocks(self) -> Iterable[Block]:
        return [Heading("Start from last season's data"), Paragraph(_ABOUT)]

    def hint(self) -> str:
        if (fitted := self._fitted) is None:
            return ""
        what_next = "Enter opens a study with these estimates"
        if len(fitted.warnings) > 1:
            return f"{len(fitted.warnings)} warnings are at the end. {what_next}"
        return f"1 warning is at the end. {what_next}" if fitted.warnings else what_next

    def request_answers(self) -> None:
        settled = self._settled
        self._read.ask(settled.choices, partial(self._read_files, settled.choices))
        outcome = self._read.value
        if isinstance(outcome, Reading):
            self._fit.ask(settled[:2], partial(_fit, outcome, settled.analysis))
        else:
            self._fit.drop()
        if outcome is not None and settled is not self._asked and self.is_active:
            self._asked = settled
            self._ask_what_is_open(outcome)

    def commands(self) -> list[Command]:
        outcome, commands = self._read.value, []
        if fitted := self._fitted:
            commands.append(Command("enter", "Plan with these estimates", partial(self._plan, fitted), "plan"))
        elif self._problem and len(self._answers) > 1:
            commands.append(Command("enter", "Take back the last answer", self._step_back, "take back"))
        elif isinstance(outcome, Doubt | SitesNeeded):
            commands.append(Command("enter", "Go on", partial(self._ask_what_is_open, outcome), "go on"))
        if isinstance(outcome, Reading):
            commands += self._reading_commands(outcome)
        another = "" if isinstance(outcome, Reading) else "another file"
        return [*commands, Command("o", "Choose another file", self._choose_another, another)]

    def back(self) -> None:
        self._read.drop()
        super().back()

    def on_unmount(self) -> None:
        self._read.drop()

    def paint(self, frame: Frame) -> None:
        if fitted := self._fitted:
            self.reader.paint(frame, self._settled[:2], partial(self._summary, fitted))
            return
        frame.row()
        if self._problem:
            frame.say(f"! {self._problem}", "error")
        elif isinstance(self._read.value, Doubt | SitesNeeded):
            frame.say("There is more to ask about this file. Enter goes on.")
        else:
            done = self._steps_done
            frame.say(f"Reading {self._name}. Esc cancels.")
            frame.row(
                Span(" " + "█" * done, "accent"),
                Span("·" * (_PROGRESS_STEPS - done), "rule"),
                Span(f" {done / _PROGRESS_STEPS:.0%}"),
            )

    def _summary(self, fitted: FittedData) -> Iterable[Block]:
        yield from page.alarm_blocks(fitted, self._worded)
        yield Paragraph(page.overview(fitted.reading), "strong")
        if fitted.by_design:
            yield from page.design_blocks(fitted.by_design)
            yield Heading("How it was read")
        yield from page.account_blocks(fitted, self._worded)
        yield from page.groups_blocks(fitted)
        yield from page.warnings_blocks(fitted, self._worded)

    def _worded(self, remark: Remark) -> str:
        keys = {key: self.key_for(key) for key in _KEYS_IN_REMARKS}
        return f"{remark.text} {remark.by_key.format_map(keys)}".strip()

    def _read_files(self, choices: Choices) -> Reading | InputError:
        def progress(done: float) -> None:
            self._read.raise_if_superseded(choices)
            if (steps := int(done * _PROGRESS_STEPS)) != self._steps_done:
                self._steps_done = steps
                self.planner.jobs.deliver(lambda: None)

        try:
            return read_files([self._path], choices, progress)
        except InputError as error:
            return error.with_traceback(None)

    def _ask_what_is_open(self, outcome: Reading | InputError) -> None:
        if isinstance(outcome, Doubt):
            self._ask(outcome.question, self._step_back)
        elif isinstance(outcome, SitesNeeded):
            self._ask_of_sightings(outcome.guess)
        elif isinstance(outcome, Reading) and self._settled.choices.has_control and self._is_new_reading():
            self._choose_design(outcome, fewest_groups=2)

    def _is_new_reading(self) -> bool:
        return len(self._answers) > 1 and self._answers[-2].choices != self._settled.choices

    def _ask(self, question: Question, cancel: Action, **noted: Any) -> None:
        def accept(changes: Mapping[str, Any]) -> None:
            if changes.get("tags") is ELSEWHERE:
                ask_for_tag_list(self.planner, lambda path: accept({"tags": path}))
            elif changes.get("tags", self._settled.choices.tags) != self._settled.choices.tags:
                self._choose(noted, sites=(), by="", has_control=False, **changes)
            else:
                self._choose(noted, **changes)

        self.planner.show(QuestionScreen(self.planner, self.caption(), question, accept, cancel))

    def _ask_of_sightings(self, guess: Guess) -> None:
        settled = self._settled
        if guess.lacks_tag_list and not settled.has_offered_list:
            self._ask(tag_list_question(self._path), self._step_back, has_offered_list=True)
        elif not (settled.has_asked_of_releases or settled.choices.by) and (question := release_question(guess)):
            self._ask(question, self._step_back, has_asked_of_releases=True)
        else:
            choice = SiteChoice(guess.offer, guess.sites, guess.implied_release)
            notes = ["This is our guess, to check and edit.", *(remark.text for remark in guess.remarks)]
            accept = partial(self._take_sites, guess.offer)
            self.planner.show(SitesScreen(self.planner, choice, accept, self._step_back, notes))

    def _take_sites(self, offer: SiteOffer, sites: Sites) -> None:
        self._choose({"offer": offer}, sites=sites)

    def _choose(self, noted: Mapping[str, Any] = {}, **changes: Any) -> None:
        """`changes` are to the choices, and `noted` to what else is settled."""
        offer = None if changes.get("sites") == () else self._settled.offer
        fresh: dict[str, Any] = {"analysis": Analysis(), "offer": offer, **noted}
        self._answers.append(self._settled._replace(choices=self._settled.choices._replace(**changes), **fresh))
        self.reader.top = 0

    def _step_back(self) -> None:
        if len(self._answers) == 1:
            self.back()
        else:
            self._answers.pop()
            self._asked = None

    def _choose_another(self) -> None:
        def replace(path: Path) -> None:
            self.back()
            open_data(self.planner, path)

        choose_data_file(self.planner, replace)

    def _reading_commands(self, reading: Reading) -> Iterable[Command]:
        choices = self._settled.choices
        yield Command("s", "Choose, merge or pool sites", partial(self._choose_sites, reading), "sites")
        if reading.columns or len(reading.groups) > 1 or choices.pool:
            yield Command("g", "Split into groups, or pool them", partial(self._choose_groups, reading), "groups")
        yield Command("a", "Analyse as another design", partial(self._choose_design, reading), "design", was="d")
        if reading.release_in_doubt:
            label = "Take the first column as the release" if reading.implied_release else "Put a release before it"
            other = "first" if reading.implied_release else "implied"
            yield Command("r", label, partial(self._choose, release=other, sites=()), "release")
        if reading.takes_tag_list or choices.tags:
            hint = "" if choices.tags else "tag list"
            yield Command("l", "Choose the list of animals released", self._ask_for_another_list, hint)
        if reading.other_columns:
            yield Command("w", "Read other columns", partial(self._ask, reading.other_columns, lambda: None))

    def _ask_for_another_list(self) -> None:
        self._ask(tag_list_question(self._path), lambda: None, has_offered_list=True)

    def _choose_sites(self, reading: Reading) -> None:
        offer = self._settled.offer or reading.on_offer
        choice = SiteChoice(offer, reading.sites, reading.implied_release)
        self.planner.show(SitesScreen(self.planner, choice, partial(self._take_sites, offer), lambda: None))

    def _choose_groups(self, reading: Reading) -> None:
        regroup = partial(self._choose, has_control=False)
        items = [Item("Pool all the animals", partial(regroup, by="", pool=True))]
        items += [Item(f"Split by {name}", partial(regroup, by=name, pool=False)) for name in reading.columns]
        if not reading.columns:
            items.append(Item("Keep the file's groups", partial(regroup, pool=False)))
        self.planner.show(Picker(self.planner, "Groups", items))

    def _choose_design(self, reading: Reading, fewest_groups: int = 1) -> None:
        choose_analysis(self.planner, reading.groups, lambda chosen: self._choose({"analysis": chosen}), fewest_groups)

    def _plan(self, fitted: FittedData) -> None:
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
            Item(
                "Pool them", partial(self._choose, by="", pool=True, has_control=False), "and see the estimates again"
            ),
            Item(
                "Compare them", partial(self._choose_design, fitted.reading, 2), "as a paired release or an experiment"
            ),
        ]
        self.planner.show(Picker(self.planner, "Plan for which group?", items))

    def _add_studies(self, fitted: FittedData, positions: Sequence[int] = ()) -> None:
        try:
            planned = studies_of(fitted)
        except InputError as error:
            raise InputError(self._worded(remark_of(error))) from None
        planned = [planned[i] for i in positions] or planned
        with self.workspace.as_one_step(f"starting from {self._name}"):
            for study, _ in planned:
                self.workspace.add(study)
        changed = " Some were changed or are missing: ? shows its notes." if any(p.changes for p in planned) else ""
        self.planner.say(f"The values are last season's estimates. Press t for how many to tag.{changed}", "good")


def _fit(reading: Reading, analysis: Analysis) -> FittedData | InputError:
    try:
        return fit(reading, *analysis)
    except InputError as error:
        return error
