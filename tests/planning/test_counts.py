"""Years, samples, occasions and replicates as effort: solved for, and given a range."""

import csv
import io
from dataclasses import replace

import pytest
from studies import EXAMPLES, errors

import ss_tui
from ss_tui import InputError, example


def with_config(study, **config):
    return replace(study, config={**study.config, **config})


@pytest.mark.parametrize(
    ("study", "count", "parameter", "se"),
    [
        (EXAMPLES["multi-year"], "years", "S", 0.01),
        (example("closed-population", config={"closed_model": "M0"}), "samples", "N", 30),
        (EXAMPLES["age-specific"], "occasions", "Srel_young", 0.03),
    ],
)
def test_the_least_count_is_found(study, count, parameter, se):
    needed = ss_tui.solve(study, se=se, vary=count, parameter=parameter, check=False)["solution"][count]
    enough, one_fewer = (errors(with_config(study, **{count: n}))[parameter] for n in (needed, needed - 1))
    assert enough <= se < one_fewer


def test_solving_starts_where_the_parameter_exists_and_stops_where_the_inputs_do():
    assert ss_tui.solve(EXAMPLES["jolly-seber"], se=0.5, parameter="Sc3", vary="occasions")["solution"] == {
        "occasions": 5
    }
    answer = ss_tui.solve(example("closed-population", config={"samples": 3}), cv=0.001, vary="samples")
    assert answer["solution"] is None
    assert "inputs that the study does not have" in answer["reason"]


@pytest.mark.parametrize(
    ("design", "count", "span"),
    [
        ("multi-year", "years", range(5, 9)),
        ("paired-release", "replicates", range(1, 5)),
        ("jolly-seber", "occasions", range(4, 7)),
    ],
)
def test_a_range_over_a_count_gives_each_points_own_result(design, count, span):
    result = ss_tui.analyse(with_config(EXAMPLES[design], **{count: f"{span[0]}:{span[-1]}"}))
    assert (result["range"], result["config"][count]) == (count, f"{span[0]}:{span[-1]}")
    assert {row["x"] for row in result["results"]} == set(span)
    for row in result["results"]:
        assert row["se"] == pytest.approx(errors(with_config(EXAMPLES[design], **{count: row["x"]}))[row["parameter"]])


def test_a_ranged_count_is_the_studys_one_range_and_a_csv_column(cli):
    rows = csv.DictReader(io.StringIO(cli("run", "closed-population", "samples=2:4", "--format", "csv")[1]))
    assert [row["samples"] for row in rows] == ["2", "3", "4"]
    with pytest.raises(InputError, match="Only one input may have a range, and years has one"):
        ss_tui.analyse(example("multi-year", config={"years": "5:9"}, inputs={"P": "0.2:0.5"}))
    with pytest.raises(InputError, match="reaches must be a whole number"):
        ss_tui.analyse(example("single-release", config={"reaches": "2:5"}))
