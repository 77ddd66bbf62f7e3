import re
from dataclasses import replace
from pathlib import Path

import pytest

import ss_tui
from ss_tui import InputError, example
from ss_tui.study.study import edited, example_study, untouched_examples


def test_example_marks_survive_a_save_and_go_with_an_edit():
    study = edited(example_study("ricker"), "inputs", {"Rt": 800, "P": 0.8})
    ss_tui.save("plan.toml", [study])
    (opened,) = ss_tui.load("plan.toml")
    assert untouched_examples(opened) == ["Rc", "St", "Sc"]
    assert untouched_examples(replace(opened, inputs={**opened.inputs, "St": 0.5})) == ["Rc", "Sc"]
    assert ss_tui.analyse(opened)["examples"] == ["Rc", "St", "Sc"]


def test_a_product_is_kept_as_typed():
    study = example("single-site", inputs={"SP": ".65*30%"})
    ss_tui.save("plan.toml", [study])
    assert ss_tui.load("plan.toml")[0].inputs["SP"] == ".65*30%"
    assert ss_tui.analyse(study)["inputs"]["SP"] == 0.195
    for wrong in ("65*.3", ".65*", "*", ".5**2"):
        with pytest.raises(InputError, match="SP must be a probability"):
            ss_tui.analyse(example("single-site", inputs={"SP": wrong}))


def test_site_names_are_text_wherever_they_show(cli):
    names = {"release": "Trap {S1}", "1": "大坝 [/b] \\1", "2": "A very long name for the second dam on the river"}
    ss_tui.save("plan.toml", [replace(example("single-release", config={"reaches": 3}), sites=names)])
    assert ss_tui.load("plan.toml")[0].sites == names
    assert "Survival from Trap {S1} to 大坝 [/b] \\1" in cli("run", "plan.toml")[1]
    cli("export", "plan.toml", "--diagram", "river.txt")
    titles = Path("river.txt").read_text("utf-8").splitlines()[0]
    assert re.split(" {2,}", titles.strip()) == [names["release"], names["1"], "A very long name fo…", "Site 3"]
