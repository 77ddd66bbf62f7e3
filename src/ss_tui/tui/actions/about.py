"""The study in the user's own words: its animals, species, place, applicant and title."""

from dataclasses import replace

from ss_tui.study.study import Study, about, edited, title_of
from ss_tui.study.words import animals_word
from ss_tui.tui.dialogs.form import Field, Form
from ss_tui.tui.widgets.canvas import Action
from ss_tui.tui.widgets.layer import Shell

_ADVICE = {
    "animals": "Your word for them, plural, such as smolts or deer. Answers use it too.",
    "species": "For the report's first page. Any of these may stay empty.",
    "place": "The river, dam, lake or study area.",
    "applicant": "The person or agency that asks for the permit.",
}
_TITLE_ADVICE = "The study's name, on its tab and at the head of its report."


def edit_about(planner: Shell) -> None:
    _show_form(planner, "About the study", "done", lambda: None)


def ask_about_once(planner: Shell, then: Action) -> None:
    """Before a study's first report, unless it already says more than what its animals are called."""
    workspace = planner.workspace
    if workspace.bookmarks.was_asked_about or any(about(workspace.study, key) for key in _ADVICE if key != "animals"):
        then()
    else:
        _show_form(planner, "For the report's first page", "skips the rest", then)


def _show_form(planner: Shell, title: str, escape_hint: str, then: Action) -> None:
    workspace = planner.workspace
    study = workspace.study
    shown = {key: about(study, key) for key in _ADVICE} | {"animals": animals_word(study)}

    def changed(texts: list[str]) -> Study:
        *texts, name = texts
        typed = zip(shown, texts, strict=True)
        named = study if name == title_of(study) else replace(study, name=name)
        return edited(named, "about", {key: text or None for key, text in typed if text != shown[key]})

    def accept(texts: list[str]) -> None:
        workspace.change(changed(texts), "the change to what the study is about")
        workspace.bookmarks.was_asked_about = True
        then()

    fields = [Field(key.capitalize(), text, _ADVICE[key]) for key, text in shown.items()]
    fields.append(Field("Title", title_of(study), _TITLE_ADVICE))
    planner.show(Form(planner, title, fields, accept, changed, escape_hint))
