"""Planning for the field: tags to buy, schools, unnoticed loss and its test group, and doubt about a guess."""

import csv
import io
import math
from dataclasses import replace

import pytest
from studies import EXAMPLES, WITH_RELEASES, changed, errors

import ss_tui
from ss_tui import InputError, example
from ss_tui.model import designs
from ss_tui.report.words.conditions import assumptions
from ss_tui.study.checking import require

LADDER = example("single-site", inputs={"SP": 0.8, "usable": ".85*.95"})
RIVER = example("single-release", inputs={"lost": 0.05})
SHARE = example("single-site", inputs={"SP": 0.7, "lost": 0.1, "Rtest": 100})


def test_the_tags_to_buy_are_those_that_take_part_over_their_share():
    answer = ss_tui.solve(LADDER, above=0.7, costs={"R": 10})
    assert (answer["recommended"], answer["to_tag"]) == ({"R": 119}, {"R": 148})
    assert (answer["animals"], answer["cost"], answer["check"]["animals"]) == (148, 1480, 148)
    assert ss_tui.compare([changed(LADDER, R=21, usable=0.7)])[0]["to_tag"] == {"R": 30}
    assert "to_tag" not in ss_tui.solve(EXAMPLES["single-site"], se=0.05)


def test_one_release_may_have_its_own_share():
    study = example("virtual-paired-release", inputs={"usable": 0.9, "usable_V1": 0.5})
    assert ss_tui.compare([study])[0]["to_tag"] == {"V1": 5000, "R2": 2223, "R3": 2223}
    assert errors(study) == errors(EXAMPLES["virtual-paired-release"])


@pytest.mark.parametrize("budget", [997, 5003, 20_001])
def test_rounding_never_breaks_a_budget(budget):
    answer = ss_tui.solve(
        changed(EXAMPLES["ricker"], usable=0.37), budget=budget, costs={"Rt": 7, "Rc": 3}, check=False
    )
    assert budget - 40 < 7 * answer["to_tag"]["Rt"] + 3 * answer["to_tag"]["Rc"] == answer["cost"] <= budget


def test_a_mix_prices_a_release_at_its_cost_over_its_share():
    by_share = ss_tui.solve(changed(EXAMPLES["ricker"], usable_Rt=0.25), se=0.02, cheapest=True, check=False)
    by_cost = ss_tui.solve(EXAMPLES["ricker"], se=0.02, cheapest=True, costs={"Rt": 4}, check=False)
    assert by_share["cost"] == by_cost["cost"]


@pytest.mark.parametrize("name", designs.NAMES)
def test_schools_multiply_every_sampling_variance(name):
    """The ratios of A.3 and A.4 have second-order terms too."""
    plain, in_schools = errors(EXAMPLES[name]), errors(changed(EXAMPLES[name], chat=2))
    assert in_schools == pytest.approx({key: math.sqrt(2) * se for key, se in plain.items()}, rel=0.002)


def test_schools_cost_power_as_a_published_simulation_found():
    study = example("two-groups", inputs={"Ra": 540, "Rb": 540, "SPa": 0.5, "SPb": 0.6, "chat": 1.886})
    assert ss_tui.simulate(study, null=0)["results"][0]["rejected"] == pytest.approx(0.69, abs=0.025)
    assert ss_tui.solve(study, power=0.8)["solution"]["Ra"] == pytest.approx(726, abs=1)


@pytest.mark.parametrize("name", [name for name in WITH_RELEASES if "lost" in require(EXAMPLES[name]).fields])
@pytest.mark.parametrize("held_back", [0, 300])
def test_simulation_agrees_with_the_formula_under_a_loss(name, held_back):
    study = changed(EXAMPLES[name], lost=0.08, Rtest=held_back)
    study = changed(
        study,
        **{
            key: 4 * study.inputs[key]
            for key in require(EXAMPLES[name]).releases
            if key in study.inputs and name != "closed-population"
        },
    )
    planned = {row["parameter"]: row for row in ss_tui.analyse(study)["results"]}
    for row in ss_tui.simulate(study, runs=1500)["results"]:
        if (name, row["parameter"]) != ("tributary-cohort", "S"):
            assert row["sd"] == pytest.approx(row["se"], rel=0.1), row["parameter"]
            assert row["bias"] == pytest.approx(planned[row["parameter"]].get("bias", 0), abs=0.2 * row["se"])


def test_a_loss_reads_as_death_and_more_animals_cannot_help(cli):
    assert ss_tui.analyse(RIVER)["results"][0]["bias"] == pytest.approx(-0.9 * 0.05)
    answer = ss_tui.solve(RIVER, se=0.02)
    assert answer["recommended"] is None
    assert "will read about 0.045 low, and more animals will not mend that" in answer["warnings"][0]
    assert ss_tui.solve(changed(RIVER, **answer["remedy"]), se=0.02, check=False)["notes"][0].endswith(
        "already meet the target."
    )
    assert "A test group corrects that" in " ".join(
        cli("solve", "single-release", "lost=5%", "--se", "0.02")[1].split()
    )


def test_a_bias_towards_the_null_costs_power_and_one_away_from_it_gives_none():
    def power(null, **inputs):
        study = example("single-site", inputs={"R": 400, "SP": 0.8, **inputs})
        return ss_tui.analyse(study, null=null, one_sided=True)["results"][0]["power"]

    assert power(0.7, lost=0.05) == pytest.approx(power(0.7, SP=0.76), abs=1e-4)
    assert power(0.78, lost=0.05) <= 0.05
    assert power(0.85, lost=0.05) < power(0.85, SP=0.76)


def test_the_cheapest_mix_says_how_many_to_hold_back():
    """Var = p(1 - pL)/(RL) + p²(1 - L)/(L Rtest), least for its cost at sizes in proportion to √(term/price)."""
    answer = ss_tui.solve(SHARE, se=0.02, cheapest=True, costs={"R": 4, "Rtest": 1})
    released, held_back = 0.7 * (1 - 0.63) / 0.9, 0.49 * 0.1 / 0.9
    mix = answer["recommended"]
    assert mix["Rtest"] / mix["R"] == pytest.approx(math.sqrt(held_back / released * 4), rel=0.03)
    assert math.sqrt(released / mix["R"] + held_back / mix["Rtest"]) == pytest.approx(0.02, rel=0.002)


def test_a_test_group_keeps_ten_and_counts_once():
    assert ss_tui.solve(changed(SHARE, Rtest=1, lost=0.001), se=0.05, check=False)["solution"]["Rtest"] == 10
    study = example(
        "single-release", config={"replicates": 4}, inputs={"R0": 100, "lost": 0.05, "Rtest": 50, "usable": 0.5}
    )
    assert ss_tui.compare([study])[0]["animals"] == 4 * 200 + 50


def test_where_the_loss_cancels_no_test_group_is_bought():
    answer = ss_tui.solve(changed(EXAMPLES["ricker"], lost=0.05, Rtest=100), se=0.02)
    assert answer["recommended"]["Rtest"] == 0
    assert "costs only precision" in " ".join(answer["notes"])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"usable": 0}, "above 0 and at most 1"),
        ({"usable": 85}, "Did you mean 0.85"),
        ({"chat": 0.5}, "from 1, for fates that are independent"),
        ({"lost": 95}, "Did you mean 0.95"),
        ({"Rtest": 50}, "it needs lost"),
        ({"R": 3, "chat": 5}, "worth less than one animal"),
        ({"R": "100±5"}, "Only a guess takes a standard error"),
        ({"SP": "0.8±3"}, "Write 3%"),
    ],
)
def test_bad_values_name_the_cause(inputs, message):
    with pytest.raises(InputError, match=message):
        ss_tui.analyse(example("single-site", inputs=inputs))


@pytest.mark.parametrize("inputs", [{"usable": 0.15}, {"lost": 0.95}])
def test_a_share_typed_the_wrong_way_round_draws_a_warning(inputs):
    assert ", type " in ss_tui.analyse(example("single-site", inputs=inputs))["warnings"][0]


def test_assumptions_stop_claiming_the_opposite():
    design = designs.find("single-site")
    assert "Tags are not lost" in " ".join(assumptions(design, EXAMPLES["single-site"]))
    text = " ".join(assumptions(design, changed(SHARE, chat=2)))
    assert "not lost" not in text
    assert "independent" not in text


@pytest.mark.parametrize("typed", ["0.9±0.03", "0.9+-0.03", "90% +/- 3%"])
def test_a_guess_may_be_typed_with_its_error(typed):
    (row,) = ss_tui.sensitivity(example("single-site", inputs={"SP": typed}), check=False)["results"]
    assert (row["value"], row["low"], row["high"]) == (0.9, 0.84, 0.96)


def test_a_value_typed_over_drops_its_error(cli):
    ss_tui.save("plan.toml", [replace(EXAMPLES["single-site"], errors={"SP": 0.1})])
    _, table, note = cli("sensitivity", "plan.toml", "SP=0.5", "--no-check", "--format", "csv")
    assert next(csv.DictReader(io.StringIO(table)))["low"] == "0.45"
    assert "standard error of SP is dropped" in note


def test_the_answer_says_when_no_losses_are_allowed_for(cli):
    assert "No losses are allowed for" in cli("solve", "single-site", "--se", "0.05")[1]
    assert "No losses" not in cli("solve", "single-site", "usable=0.9", "--se", "0.05")[1]
    assert "More must be tagged upstream" in " ".join(cli("solve", "virdct-full", "chat=2", "--se", "0.05")[1].split())


def test_a_loss_does_not_pass_for_an_interaction():
    """The treatment takes 1 off the log-odds in both classes, so there is no interaction to find."""
    inputs = {"Sc1_small": 0.95, "Sc1_large": 0.6, "St1_small": 0.8748, "St1_large": 0.3556, "lost": 0.1}
    study = example("two-factor", inputs=inputs)
    answer = ss_tui.solve(
        changed(study, Rc1=2000, Rc2=2000, Rt1=2000, Rt2=2000), power=0.8, test="interaction", vary="Rc1"
    )
    assert answer["recommended"] is None
    assert "may find an effect that is not there" in " ".join(answer["warnings"])
    corrected = ss_tui.simulate(changed(study, Rtest=10**6, Rc1=2000, Rc2=2000, Rt1=2000, Rt2=2000), runs=1000)
    assert next(row for row in corrected["tests"] if row["test"] == "interaction")["rejected"] < 0.12


def test_no_test_group_is_bought_where_it_changes_nothing():
    groups = example("two-groups", inputs={"SPa": 0.5, "SPb": 0.6, "lost": 0.1, "Rtest": 500})
    assert ss_tui.solve(groups, power=0.8)["recommended"]["Rtest"] == 0
    creek = changed(SHARE, R=100, SP=0.8, Rtest=20)
    assert ss_tui.solve(creek, parameter="seen", standard=1, assurance=0.95)["recommended"]["Rtest"] == 0
    assert ss_tui.analyse(creek, all=True)["results"][1]["se"] == pytest.approx(math.sqrt(100 * 0.72 * 0.28))


def test_the_remedy_keeps_the_assurance():
    study, target = changed(SHARE, SP=0.9, Rtest=0), {"se": 0.02, "standard": 0.87}
    remedy = ss_tui.solve(study, **target, assurance=0.8)["remedy"]
    assert ss_tui.simulate(replace(changed(study, **remedy), target=target))["results"][0]["passes"] > 0.77


def test_a_bias_past_the_level_is_the_reason_and_has_a_remedy():
    answer = ss_tui.solve(changed(SHARE, SP=0.8, lost=0.15, Rtest=0), above=0.7)
    assert "best possible" not in answer["reason"]
    assert answer["remedy"]["Rtest"] >= 10


def test_a_test_group_out_of_proportion_draws_a_warning():
    assert "ask for the cheapest mix" in " ".join(ss_tui.solve(changed(SHARE, Rtest=20), se=0.03)["warnings"])


@pytest.mark.parametrize(
    ("design", "config", "inputs", "goal"),
    [
        ("closed-population", {}, {"N": "500±100"}, {"cv": 0.1}),
        ("known-fate", {"years": 5, "model": "trend"}, {"S": 0.9, "decline": "0.03±0.04"}, {"power": 0.8}),
        ("ricker", {}, {"St": "1.1±0.2", "Sc": "0.9±0.05", "P": 0.95}, {"se": 0.05}),
    ],
)
def test_doubted_guesses_are_never_drawn_impossible(design, config, inputs, goal):
    assert 0 < ss_tui.solve(example(design, config=config, inputs=inputs), **goal)["check"]["passes"] < 1


def test_a_bias_that_is_dear_to_outweigh_points_to_the_test_group():
    answer = ss_tui.solve(changed(SHARE, SP=0.287, lost=0.03, Rtest=0), hw95=0.0114)
    assert sum(answer["remedy"].values()) < answer["recommended"]["R"] / 4
    assert "only to outweigh the bias" in answer["warnings"][0]
