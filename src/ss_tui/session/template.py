"""A commented session to start from."""

from collections.abc import Iterator, Sequence

from ss_tui.model import designs
from ss_tui.model.kinds import Typed
from ss_tui.session.format import HEADER
from ss_tui.study.parsing import as_text
from ss_tui.study.study import example_study, usable_config

_PREAMBLE = """\
# An ss-tui session. The values are examples: replace them with your own.
# One input in each study may be a range, in quotes, such as "1000:2000".
"""


def template(design_names: Sequence[str]) -> str:
    return _PREAMBLE + HEADER + "".join("\n".join(["", *_study_lines(name), ""]) for name in design_names)


def _study_lines(design_name: str) -> Iterator[str]:
    design, study = designs.find(design_name), example_study(design_name)
    yield from (f"# {design.summary}", "[[study]]", f'name = "{design.title}"', f'design = "{design.name}"')
    settings = [setting for setting in design.settings if not setting.extra]
    if settings:
        yield from ("", "[study.config]")
    for setting in settings:
        yield _entry(setting.name, study.config[setting.name], f"{setting.meaning} ({setting.allowed})")
    yield from ("", "[study.inputs]")
    for field in design.inputs_by_name(usable_config(design, study)).values():
        if not (field.derived or field.extra):
            meaning = field.meaning.replace("θ", "theta") + (" (optional)" if field.optional else "")
            yield _entry(field.name, study.inputs.get(field.name, 0), meaning)


def _entry(key: str, value: Typed, comment: str) -> str:
    text = f'"{value}"' if isinstance(value, str) else as_text(value)
    return f"{f'{key} = {text}':<20} # {comment}"
