"""A commented session to start from."""

from collections.abc import Iterator, Mapping, Sequence

from ss_tui.model import designs
from ss_tui.model.kinds import Typed
from ss_tui.session.format import HEADER
from ss_tui.study.options import GOALS, LEVELS, SIDES
from ss_tui.study.parsing import as_text
from ss_tui.study.study import Study, example_study, untouched_examples, usable_config
from ss_tui.study.words import in_own_words

_PREAMBLE = """\
# An ss-tui session. The values are examples: replace them with your own.
# One input in each study may be a range, in quotes, such as "1000:2000".
"""
_ABOUT = {"animals": "your word for them, plural. species, place and applicant may follow"}


def template(studies: Sequence[tuple[str, Study]]) -> str:
    """Each study comes with a line that says what it is for."""
    return _PREAMBLE + HEADER + "".join("\n".join(["", f"# {line}", *_lines(study), ""]) for line, study in studies)


def spelled_out(design_name: str) -> Study:
    """A design's example, with the optional inputs that many need written out too."""
    design, example = designs.find(design_name), example_study(design_name)
    fields = design.inputs_by_name(usable_config(design, example)).values()
    inputs = {
        field.name: example.inputs.get(field.name, 0)
        for field in fields
        if not (field.derived or field.extra or field.is_field_condition)
    }
    return Study(design.name, name=design.title, config=example.config, inputs=inputs)


def _lines(study: Study) -> Iterator[str]:
    design = designs.find(study.design)
    settings = {setting.name: f"{setting.meaning} ({setting.allowed})" for setting in design.settings}
    inputs = {
        name: in_own_words(field.meaning, study).replace("θ", "theta") + (" (optional)" if field.optional else "")
        for name, field in design.inputs_by_name(usable_config(design, study)).items()
    }
    yield from ("[[study]]", f'name = "{study.name}"', f'design = "{design.name}"')
    yield from _table("about", study.about, _ABOUT)
    yield from _table("config", study.config, settings)
    yield from _table("sites", study.sites, {})
    yield from _table("inputs", study.inputs, inputs)
    yield from _table("target", study.target, {key: kind.meaning for key, kind in (GOALS | LEVELS | SIDES).items()})
    if examples := untouched_examples(study):
        yield from ("", "# Leave these: while an input equals its value here, answers say that it is only an example.")
        yield "[study.examples]"
        yield from (_entry(name, study.inputs[name]) for name in examples)


def _table(name: str, entries: Mapping[str, Typed], comments: Mapping[str, str]) -> Iterator[str]:
    if entries:
        yield from ("", f"[study.{name}]")
    for key, value in entries.items():
        yield f"{_entry(key, value):<20} # {comments[key]}" if key in comments else _entry(key, value)


def _entry(key: str, value: Typed) -> str:
    return f'{key} = "{value}"' if isinstance(value, str) else f"{key} = {as_text(value)}"
