"""Solving times of the everyday designs, each beside a plain binomial's, and of the hugest studies."""

from functools import partial

import ss_tui

_STEP = {"years": 6, "model": "step", "years_before": 3}
_CLOSED_FORMS = {
    "known-fate": ("known-fate", {}, {}, {"se": 0.03}),
    "known-fate, a step": ("known-fate", {**_STEP, "topped_up": True}, {"failure": 0.1}, {"power": 0.8}),
    "tag-returns": ("tag-returns", {}, {"Rr": 100}, {"se": 0.02}),
    "tag-returns, yearly": ("tag-returns", {"years": 5, "model": "yearly"}, {}, {"se": 0.01}),
    "routes": ("routes", {}, {}, {"se": 0.015}),
    "two-groups, 5 blocks": ("two-groups", {"blocks": 5}, {"block_sigma": 0.001}, {"power": 0.8}),
    "single-site, at least one seen": (
        "single-site",
        {},
        {"SP": 0.025},
        {"parameter": "seen", "standard": 1, "assurance": 0.95},
    ),
}
_FITS = {
    "known-fate, a trend": ("known-fate", {"years": 6, "model": "trend"}, {"sigma": 0.02}, {"power": 0.8}),
    "multi-year, a step": ("multi-year", _STEP, {"sigma": 0.02}, {"power": 0.8}),
    "tag-returns, 3 years": ("tag-returns", {"years": 3}, {"Rr": 100}, {"se": 0.02}),
}
_LARGEST = {
    "known-fate": ("known-fate", {"years": 40, "model": "trend"}, {"decline": 0.002, "sigma": 0.01}, {"power": 0.8}),
    "multi-year": ("multi-year", {**_STEP, "years": 40}, {"R": 100, "sigma": 0.02}, {"power": 0.8}),
    "tag-returns": ("tag-returns", {"years": 40}, {"R": 100, "Rr": 100}, {"se": 0.01}),
    "routes": ("routes", {"routes": 6}, {}, {"se": 0.015}),
    "two-groups": (
        "two-groups",
        {"reaches": 30, "detection": "shared", "blocks": 1000},
        {"block_sigma": 0.02},
        {"power": 0.8},
    ),
}
_HUGE = {
    "30 reaches x 1,000 replicates": ("single-release", {"reaches": 30, "replicates": 1000}, {}, {"se": 0.001}),
    "30 occasions x 1,000 ponds": ("jolly-seber", {"occasions": 30, "ponds": 1000}, {}, {"cv": 0.01}),
    "a hopeless multi-year": ("multi-year", {}, {"R": 10**9, "S": 0.001, "P": 1}, {"se": 0.01}),
    "30 shared reaches x 1,000 blocks": (*_LARGEST["two-groups"][:2], {}, {"power": 0.8}),
}


def huge_studies(show, milliseconds):
    for name, (design, config, inputs, goal) in _HUGE.items():
        solve = partial(ss_tui.solve, ss_tui.example(design, config=config, inputs=inputs), **goal)
        times = milliseconds(solve, 1), milliseconds(partial(solve, check=False), 1)
        show(f"Checked, {name} / unchecked", *times, "ms", most=10_000)


def everyday_designs(show, milliseconds):
    for title, questions, check, most in (
        ("Solve and check", _CLOSED_FORMS, True, 100),
        ("Solve and check", _FITS, True, 3000),
        ("Solve the largest", _LARGEST, False, 2000),
    ):
        baseline = milliseconds(partial(ss_tui.solve, ss_tui.example("single-site"), se=0.01, check=check))
        for name, (design, config, inputs, goal) in questions.items():
            solve = partial(ss_tui.solve, ss_tui.example(design, config=config, inputs=inputs), check=check, **goal)
            assert solve()["solution"], name
            show(f"{title} {name}", milliseconds(solve, 3), baseline, "ms", most=most)
