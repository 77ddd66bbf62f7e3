import pytest

import ss_tui
from ss_tui import InputError

RICKER = ss_tui.example("ricker")


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: ss_tui.analyse("ricker"), "Expected a Study, not a str"),
        (lambda: ss_tui.solve([RICKER], se=0.1, costs={"Rt": 2}), "Expected a Study, not a list"),
        (lambda: ss_tui.simulate(None), "Expected a Study"),
        (lambda: ss_tui.sensitivity({"design": "ricker"}), "Expected a Study"),
        (lambda: ss_tui.compare(RICKER), "takes a list of studies"),
        (lambda: ss_tui.compare(["ricker"]), "Expected a Study"),
        (lambda: ss_tui.save("plan.toml", RICKER), "takes a list of studies"),
        (lambda: ss_tui.save([RICKER], "plan.toml"), "Expected a file's name"),
        (lambda: ss_tui.load(None), "Expected a file's name"),
        (lambda: ss_tui.solve(RICKER, se=0.1, costs=[1, 2]), "costs must be a dictionary"),
        (lambda: ss_tui.example("ricker", inputs=[500]), "inputs must be a dictionary"),
        (lambda: ss_tui.Study("ricker", target=0.1), "target must be a dictionary"),
        (lambda: ss_tui.solve(RICKER, se=[0.1]), "se must be a number"),
    ],
)
def test_an_argument_of_the_wrong_kind_says_what_was_expected(call, expected):
    with pytest.raises(InputError, match=expected):
        call()


def test_all_adds_rows_after_nothing_is_taken_away():
    study = ss_tui.example("single-release", config={"reaches": 3})
    usual, every = ([row["parameter"] for row in ss_tui.analyse(study, all=all)["results"]] for all in (False, True))
    assert usual == ["S1", "S2", "S_overall"]
    assert {*usual, "P1", "P2", "SP"} <= set(every)


def test_a_row_has_its_cv():
    (row,) = ss_tui.analyse(ss_tui.example("single-site", inputs={"R": 100, "SP": 0.5}))["results"]
    assert row["cv_estimate"] == pytest.approx(0.1)
