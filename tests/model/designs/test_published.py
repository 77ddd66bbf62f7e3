"""Figures that other programs and the sources have printed."""

import numpy as np
import pytest
from studies import errors

from ss_tui import Study
from ss_tui.model.stats.significance import trend_power


def test_mcnary_2014_matches_cbratlas():
    inputs = {"R0": 2499, "S1": 0.9699491, "S2": 0.9587843, "S3": 0.891226}
    inputs |= {"P1": 0.9909639, "P2": 1, "P3": 0.9974849, "SP": 0.9598258}
    found = errors(Study("single-release", config={"reaches": 4}, inputs=inputs))
    assert [found["S1"], found["S2"], found["S3"]] == pytest.approx([0.0034374165, 0.0040560613, 0.006461747], rel=1e-4)


def test_marzolins_dippers_match_program_mark():
    inputs = {f"R{i}": n for i, n in enumerate([22, 49, 52, 45, 41, 46])} | {"SP": 0.5306122}
    inputs |= {f"S{i}": s for i, s in enumerate([0.7181814, 0.4346708, 0.4781705, 0.6261176, 0.5985334], 1)}
    inputs |= {f"P{i}": p for i, p in enumerate([0.6962031, 0.9230769, 0.9130434, 0.9007892, 0.9324138], 1)}
    found = errors(Study("single-release", config={"reaches": 6}, inputs=inputs))
    assert [found[f"S{i}"] for i in range(1, 6)] == pytest.approx(
        [0.1555473, 0.068829, 0.0597091, 0.0592656, 0.0560517], rel=1e-4
    )


def test_trend_power_matches_multica():
    shares = np.array([0.0001, 0.0001277586, 0.0004347779, 0.0039297563])
    power = trend_power(shares, np.array([2500, 3600, 1450, 410]), np.array([0, 5, 30, 75]), 0.025, two_sided=False)
    assert power == pytest.approx(0.7152462, abs=5e-8)
