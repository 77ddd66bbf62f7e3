"""A commented session to start from."""

from collections.abc import Iterator, Sequence

from ss_tui.model import designs
from ss_tui.model.errors import listed
from ss_tui.model.fields import Setting
from ss_tui.model.study import example_study
from ss_tui.model.values import Typed, as_text
from ss_tui.session.format import HEADER

_PREAMBLE = """\
# An ss-tui session. The values are examples: replace them with your own.
# One input in each study may be a range, in quotes, such as "1000:2000".
"""


def template(design_names: Sequence[str]) -> str:
    return _PREAMBLE + HEADER + "".join("\n".join(["", *_study_lines(name), ""]) for name in design_names)


def _study_lines(design_name: str) -> Iterator[str]:
    design, study = designs.find(design_name), example_study(design_name)
    yield from (f"# {design.summary}", "[[study]]", f'name = "{design.title}"', f'design = "{design.name}"')
    if design.settings:
        yield from ("", "[study.config]")
    for setting in design.settings:
        yield _entry(setting.name, study.config[setting.name], f"{setting.meaning} ({choices_of(setting)})")
    yield from ("", "[study.inputs]")
    for field in design.inputs_by_name(study.config).values():
        if not field.derived:
            meaning = field.meaning.replace("θ", "theta") + " (optional)" * field.optional
            yield _entry(field.name, study.inputs.get(field.name, 0), meaning)


def choices_of(setting: Setting) -> str:
    if isinstance(setting.choices, range):
        return f"{setting.choices[0]} to {setting.choices[-1]}"
    return listed([as_text(choice) for choice in setting.choices], "or")


def _entry(key: str, value: Typed, comment: str) -> str:
    text = f'"{value}"' if isinstance(value, str) else as_text(value)
    return f"{f'{key} = {text}':<20} # {comment}"
