"""Every design's standard errors against a brute-force likelihood or its source's formula, on seeded random inputs."""

import numpy as np
import pytest
from brute_force import histories, standard_errors
from scipy import optimize, stats
from studies import errors, powers

import ss_tui
from ss_tui import Study


@pytest.fixture(params=range(5))
def draw(request):
    generator = np.random.default_rng(request.param)

    def chances(names, low=0.25, high=0.95):
        return {name: round(generator.uniform(low, high), 3) for name in names.split()}

    chances.counts = lambda names: {name: int(generator.integers(200, 4000)) for name in names.split()}
    return chances


def close(expected):
    return pytest.approx(list(expected), rel=1e-4)


def found(design, inputs, **config):
    return list(errors(Study(design, config=config, inputs=inputs)).values())


def expit(x):
    return 1 / (1 + np.exp(-x))


def logit(p):
    return np.log(p / (1 - p))


def first_reach_variance(release, survival, detection, final, removal=None):
    k = len(survival)

    def cells(t):
        return release * histories([*t[:k], t[-1]], [*t[k:-1], 1], removal)

    return standard_errors(cells, [*survival, *detection, final])[0] ** 2


def test_single_site(draw):
    v = draw("SP") | draw.counts("R")
    assert found("single-site", v) == close(standard_errors(lambda t: v["R"] * histories(t, [1]), [v["SP"]]))


def test_single_release_with_added_fish_and_removals(draw):
    v = draw("S1 S2 S3 P1 P2 P3 SP") | draw("D1 D2 D3", 0, 0.5) | draw.counts("R0 R1 R2 R3")

    def cells(t):
        survival, detection, removal = [*t[:3], t[6]], [*t[3:6], 1], [v["D1"], v["D2"], v["D3"]]
        return np.concatenate([v[f"R{i}"] * histories(survival[i:], detection[i:], removal[i:]) for i in range(4)])

    expected = standard_errors(cells, list(v.values())[:7], lambda t: [*t[:3], t[0] * t[1] * t[2]])
    assert found("single-release", v, reaches=4) == close(expected)

    natural = np.array([0, 0.03, 0, 0.03 * v["S1"] * v["S3"]])
    assert found("single-release", v | {"sigma2": 0.03}, reaches=4, replicates=5) == close(
        np.sqrt((expected**2 + natural**2) / 5)
    )


def test_paired_release(draw):
    v = draw("St Sc S2 P1 P2 SP") | draw("D1 D2", 0, 0.4) | draw.counts("Rt Rc")
    downstream = [v["P1"], v["P2"]], v["SP"], [v["D1"], v["D2"]]
    treatment = first_reach_variance(v["Rt"], [v["St"] * v["Sc"], v["S2"]], *downstream) / (v["St"] * v["Sc"]) ** 2
    control = first_reach_variance(v["Rc"], [v["Sc"], v["S2"]], *downstream) / v["Sc"] ** 2
    assert found("paired-release", v, reaches=3) == close(
        [v["St"] * np.sqrt(treatment + control + treatment * control)]
    )


def test_virtual_paired_release(draw):
    v = draw("Sdam S1 S2 P1 P2 SP") | draw.counts("V1 R2 R3")
    a, b, c = v["Sdam"] * v["S1"], v["S1"] * v["S2"], v["S2"]
    var_a = first_reach_variance(v["V1"], [a, v["S2"]], [v["P1"], v["P2"]], v["SP"])
    var_b, var_c = (first_reach_variance(v[r], [s], [v["P2"]], v["SP"]) for r, s in (("R2", b), ("R3", c)))
    variance = (1 / b**2 + var_b / b**4) * (a**2 * var_c + c**2 * var_a + var_a * var_c) + (a * c) ** 2 / b**4 * var_b
    assert found("virtual-paired-release", v) == close([np.sqrt(variance)])


def test_ricker(draw):
    v = draw("St Sc P") | draw.counts("Rt Rc")

    def cells(t):
        return np.concatenate([v["Rt"] * histories([t[0] * t[1]], [1]), v["Rc"] * histories([t[1]], [1])])

    assert found("ricker", v) == close(standard_errors(cells, [v["St"], v["Sc"] * v["P"]])[:1])


def test_virdct_full(draw):
    v = draw("SD P1 lambda", 0.6, 0.98) | draw("omega PD psi", 0.1, 0.55) | draw.counts("V1 D1")

    def cells(t):
        live, dead = histories([1, t[2]], [t[1], 1]), histories([t[3], t[5]], [t[4], 1])
        return np.concatenate([v["V1"] * (t[0] * live + (1 - t[0]) * dead), v["D1"] * dead])

    assert found("virdct-full", v) == close(standard_errors(cells, list(v.values())[:6])[:1])


def test_virdct_reduced(draw):
    v = draw("SD P1 lambda", 0.6, 0.98) | draw("phi", 0.05, 0.5) | draw.counts("V1 D1")

    def cells(t):
        live, dead = histories([1, t[2]], [t[1], 1]), histories([t[3], 0], [1, 1])
        return np.concatenate([v["V1"] * (t[0] * live + (1 - t[0]) * dead), v["D1"] * dead])

    assert found("virdct-reduced", v) == close(standard_errors(cells, list(v.values())[:4])[:1])


def test_tributary_cohort(draw):
    v = draw("S pi1 P1 P2 P3 S1_1 S1_2 S2_1 S2_2 S3_1 S3_2") | draw.counts("R0")
    shares = {1: v["pi1"], 2: 1 - v["pi1"]}
    later = sum(
        share * v[f"S2_{j}"] * (1 - (1 - v["P2"]) * (1 - v[f"S3_{j}"] * v["P3"])) for j, share in shares.items()
    )
    s, p, r = v["S"], v["P1"], v["R0"]
    manual = s**2 / p**2 * p * (1 - p) / (r * s * later) + s / (p * r) * (1 - p * s)
    assert found("tributary-cohort", v, arrays=3) == close(np.sqrt([manual, first_reach_variance(r, [s], [p], later)]))


def test_tributary_counts_and_migration_chances():
    inputs = {
        "R0": 1000,
        "S": 0.4,
        "pi1": 0.75,
        "S1_1": 0.6,
        "S1_2": 0.5,
        "S2_1": 0.8,
        "S2_2": 0.5,
        "P1": 0.5,
        "P2": 0.9,
    }
    result = ss_tui.analyse(Study("tributary-cohort", inputs=inputs))
    counts = {(c["row"], c["column"]): c["expected"] for c in result["counts"]}
    assert [counts[f"Age class {j}", f"Array {i}"] for j in (1, 2) for i in (1, 2)] == close([150, 216, 50, 45])
    assert {d["input"]: d["value"] for d in result["derived"]} == pytest.approx(
        {"pi2": 0.25, "theta1": 0.5, "theta2": 0.2}
    )


def test_dead_fish(draw):
    v = draw("S P_live", 0.5, 0.95) | draw("P_dead", 0.02, 0.3) | draw.counts("Rt Rc Rd")

    def cells(t):
        rates = {"Rt": t[0] * t[1] + (1 - t[0]) * t[2], "Rc": t[1], "Rd": t[2]}
        return np.concatenate([v[release] * histories([rate], [1]) for release, rate in rates.items()])

    assert found("dead-fish", v) == close(standard_errors(cells, list(v.values())[:3])[:1])


def test_dose_response_direct(draw):
    v = draw("S1 P1 SP") | draw("Srel_low", 0.85, 0.9) | draw("Srel_high", 0.78, 0.84) | draw.counts("R1 R2 R3 R4")
    doses = np.array([0, 1, 3, 7])
    v |= {f"dose{g}": int(dose) for g, dose in enumerate(doses, 1)}
    slope = (logit(v["Srel_low"]) - logit(v["Srel_high"])) / 6

    def cells(t):
        relative = [1, *expit(t[0] - t[1] * doses[1:])]
        return np.concatenate([v[f"R{g}"] * histories([t[2] * r, t[4]], [t[3], 1]) for g, r in enumerate(relative, 1)])

    theta = [logit(v["Srel_low"]) + slope, slope, v["S1"], v["P1"], v["SP"]]
    assert found("dose-response", v, groups=4) == close(
        standard_errors(cells, theta, lambda t: [t[1], *expit(t[0] - t[1] * doses[1:])])
    )

    expected = cells(theta)
    seen = expected > 0

    def deviance(t):
        return 2 * np.sum(expected[seen] * np.log(expected[seen] / cells([t[0], 0, *t[1:]])[seen]))

    null = optimize.minimize(
        deviance, [theta[0], *theta[2:]], method="Nelder-Mead", options={"fatol": 1e-9, "xatol": 1e-7}
    )
    power = powers(Study("dose-response", config={"groups": 4}, inputs=v))["slope"]
    assert power == pytest.approx(stats.ncx2.sf(stats.chi2.isf(0.05, 1), 1, null.fun), abs=1e-4)


def test_two_factor_chronic(draw):
    corners = [f"S{g}{i}_{end}" for i in (1, 2) for g in "ct" for end in ("small", "large")]
    v = (
        draw(" ".join(corners))
        | draw("P1 P2 SP")
        | draw.counts("Rc1 Rc2 Rc3 Rt1 Rt2 Rt3")
        | {"X1": 10, "X2": 12, "X3": 17}
    )
    groups = [(g, j) for g in (0, 1) for j in (1, 2, 3)]

    def terms(treated, x):
        return np.array([1, -treated, -x, -treated * x])

    corner_terms = np.array([terms(g, x) for g in (0, 1) for x in (10, 17)])
    curves = [np.linalg.solve(corner_terms, [logit(v[name]) for name in corners[i : i + 4]]) for i in (0, 4)]

    def survival(t, reach, g, j):
        return expit(t[4 * reach : 4 * reach + 4] @ terms(g, v[f"X{j}"]))

    def cells(t):
        own = t[8:].reshape(6, 3)
        return np.concatenate(
            [
                v[f"R{'ct'[g]}{j}"]
                * histories([survival(t, 0, g, j), survival(t, 1, g, j), own[n, 2]], [*own[n, :2], 1])
                for n, (g, j) in enumerate(groups)
            ]
        )

    def derived(t):
        return [*t[1:4], *t[5:8], *(survival(t, 0, 1, j) / survival(t, 0, 0, j) for j in (1, 2, 3))]

    expected = standard_errors(cells, [*curves[0], *curves[1], *[v["P1"], v["P2"], v["SP"]] * 6], derived)
    assert found("two-factor", v, classes=3, reaches=3, effect="chronic") == close(expected)


def test_age_specific(draw):
    v = draw("Sc_young Sc_adult St_young St_adult P") | draw.counts("R_young R_adult")

    def cells(t):
        counts = []
        for young, adult, capture in ((g[:3], g[3:6], [*g[6:], 1]) for g in t.reshape(2, 8)):
            for i in range(3):
                counts.append(v["R_adult"] * histories(adult[i:], capture[i:]))
                counts.append(v["R_young"] * histories([young[i], *adult[i + 1 :]], capture[i:]))
        return np.concatenate(counts)

    def derived(t):
        young, adult = t[8:10].sum() / t[0:2].sum(), t[11:13].sum() / t[3:5].sum()
        return [young, adult, young - adult]

    theta = [
        x
        for g in "ct"
        for x in (
            *(v[f"S{g}_{age}"] * p for age in ("young", "adult") for p in (1, 1, v["P"])),
            v["P"],
            v["P"],
        )
    ]
    assert found("age-specific", v, occasions=4) == close(standard_errors(cells, theta, derived))


def test_jolly_seber_survival_and_abundance(draw):
    v = draw("Sc St Pc Pt") | draw.counts("Nc Nt Bc Bt")
    s, p, first = v["Sc"], v["Pc"], v["Nc"]
    size, marked = first * s + v["Bc"], first * p * s
    caught, recaptured = size * p, marked * p

    def cells(t):
        return np.concatenate([first * p * histories(t[:2], [t[2], 1]), (caught - recaptured) * histories(t[1:2], [1])])

    h = 1 / (caught * s * p) - 1 / caught
    jolly = (
        size * (size - caught) * (h * (marked - recaptured + caught) / marked + (size - marked) / (size * recaptured))
    )
    ours = errors(Study("jolly-seber", inputs=v))
    assert [ours["Sc1"], ours["Nc2"]] == close([standard_errors(cells, [s, s * p, p])[0], np.sqrt(jolly)])


@pytest.mark.parametrize("model", ["M0", "Mb"])
def test_robust_design_abundance(draw, model):
    v = draw("Sc St") | draw("Pc Pt", 0.1, 0.6) | draw.counts("Nc Nt Bc Bt")
    p, q, n = v["Pc"], 1 - v["Pc"], 4
    w = 1 - q**n
    per_animal = {"M0": 1 / (q**-n + n - 1 - n / q), "Mb": w * q**n / (w**2 - n**2 * p**2 * q ** (n - 1))}[model]
    assert found("robust-design", v, samples=n, closed_model=model)[:1] == close([np.sqrt(v["Nc"] * per_animal)])
