"""Field conditions, against animals followed one by one and estimators that share no code with ss_tui."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import betabinom

import ss_tui
from ss_tui import example

RUNS = 1500
CONDITIONS = {
    "lost": {"lost": 0.12},
    "corrected": {"lost": 0.12, "Rtest": 150},
    "schools": {"chat": 2},
    "schools, corrected": {"chat": 2, "lost": 0.12, "Rtest": 150},
}


class Field:
    """Arrays are runs x animals x sites. A school shares one fate, and so has `chat` members."""

    def __init__(self, lost=0, Rtest=0, chat=1):
        self._generator, self._lost, self._school = np.random.default_rng(1), lost, chat
        self.allowed = self._generator.binomial(Rtest, 1 - lost, RUNS) / Rtest if Rtest else np.ones(RUNS)

    def happens(self, animals, chance):
        return np.repeat(self._generator.random((RUNS, animals // self._school)) < chance, self._school, axis=1)

    def tagged(self, animals):
        return self.happens(animals, 1 - self._lost)

    def seen(self, alive, survival, detection):
        sightings = []
        for s, p in zip(survival, detection, strict=True):
            alive = alive & self.happens(alive.shape[1], s)
            sightings.append(alive & self.happens(alive.shape[1], p))
        return np.stack(sightings, axis=-1)

    def recaptures(self, releases, survival, detection):
        """The m-array, as runs x site let go x site next seen, and the releases as the analyst takes them."""
        table = np.zeros((RUNS, len(survival), len(survival)))
        for first, animals in enumerate(releases):
            last = np.full((RUNS, animals), first)
            seen = self.seen(self.tagged(animals), survival[first:], detection[first:])
            for site in range(first, len(survival)):
                here = seen[..., site - first]
                for earlier in range(first, site + 1):
                    table[:, earlier, site] += (here & (last == earlier)).sum(axis=1)
                last = np.where(here, site + 1, last)
        released = self.allowed[:, None] * np.pad(releases, (0, len(survival) - len(releases)))
        released[:, 1:] += table.sum(axis=1)[:, :-1]
        return table, released

    def survivals(self, releases, survival, detection):
        """Cormack-Jolly-Seber's, by reach."""
        table, released = self.recaptures(releases, survival, detection)
        at_large, found = released[:, 0], []
        for site in range(1, len(survival)):
            seen, missed = table[:, :, site - 1].sum(axis=1), table[:, :site, site:].sum(axis=(1, 2))
            marked = seen + missed * released[:, site] / table[:, site].sum(axis=1)
            found.append(marked / at_large)
            at_large = marked - seen + released[:, site]
        return found


def most_likely(table, released, chances, start):
    """Fisher's scoring for multinomials. `chances` gives a table like the counts' from a row of parameters a run."""

    def cells(theta):
        inside = chances(*theta.T[..., None, None])
        return np.concatenate([inside, 1 - inside.sum(axis=-1, keepdims=True)], axis=-1)

    counts = np.concatenate([table, (released - table.sum(axis=-1))[..., None]], axis=-1)
    theta = np.tile(start, (RUNS, 1))
    for _ in range(8):
        p = cells(theta)
        slopes = np.stack([(cells(theta + step) - p) / 1e-6 for step in 1e-6 * np.eye(len(start))], axis=-1)
        weighted = slopes / np.where(p > 0, p, 1)[..., None]
        information = np.einsum("ri,rija,rijb->rab", released, weighted, slopes)
        theta = theta + np.linalg.solve(information, np.einsum("rij,rija->ra", counts, weighted)[..., None])[..., 0]
    return theta.T


def later_releases(field):
    first, second = field.survivals([600, 300], [0.8, 0.7, 0.8], [0.6, 0.5, 0.8])
    inputs = {"R0": 600, "R1": 300, "S1": 0.8, "S2": 0.7, "P1": 0.6, "P2": 0.5, "SP": 0.64}
    return "single-release", {"reaches": 3}, inputs, {"S1": first, "S2": second, "S_overall": first * second}


def replicates_with_one_test_group(field):
    mean = np.mean([field.survivals([300], [0.7, 1], [0.7, 0.7])[0] for _ in range(4)], axis=0)
    return "single-release", {"replicates": 4}, {"R0": 300, "S1": 0.7, "P1": 0.7, "SP": 0.7}, {"S1": mean}


def virtual_paired_release(field):
    virtual = field.survivals([800], [0.9 * 0.85, 0.9, 1], [0.9, 0.8, 0.7])[0]
    tailrace, lower = (field.survivals([600], [survival, 1], [0.8, 0.7])[0] for survival in (0.85 * 0.9, 0.9))
    inputs = {"V1": 800, "R2": 600, "R3": 600, "Sdam": 0.9, "S1": 0.85, "S2": 0.9, "P1": 0.9, "P2": 0.8, "SP": 0.7}
    return "virtual-paired-release", {}, inputs, {"Sdam": virtual * lower / tailrace}


def dead_fish_correction(field, drift, detection):
    """Live fish are seen at the two arrays independently, which leaves a quadratic in the share that die."""

    def shares(seen):
        return [fish.mean(axis=1) / field.allowed for fish in (seen[..., 0], seen[..., 1], seen.all(axis=-1))]

    tagged, lives = field.tagged(1000), field.happens(1000, 0.85)
    virtual = field.seen(tagged & lives, [1, 1], [0.9, 0.8]) | field.seen(tagged & ~lives, drift, detection)
    (first, second, both), (d1, d2, d12) = shares(virtual), shares(field.seen(field.tagged(400), drift, detection))
    a, b, c = d12 - d1 * d2, first * d2 + second * d1 - both - d12, both - first * second
    return {"SD": 1 - 2 * c / (np.sqrt(b**2 - 4 * a * c) - b)}


def virdct_full(field):
    inputs = {"V1": 1000, "D1": 400, "SD": 0.85, "P1": 0.9, "lambda": 0.8, "omega": 0.3, "PD": 0.7, "psi": 0.2}
    return "virdct-full", {}, inputs, dead_fish_correction(field, [0.3, 0.2], [0.7, 1])


def virdct_reduced(field):
    inputs = {"V1": 1000, "D1": 400, "SD": 0.85, "P1": 0.9, "lambda": 0.8, "phi": 0.2}
    return "virdct-reduced", {}, inputs, dead_fish_correction(field, [0.2, 0], [1, 1])


BIRDS = {"R1": 400, "R": 200, "S": 0.7, "P": 0.6}


def yearly_survival(field):
    mean = np.mean(field.survivals([400, 200, 200, 200], [0.7] * 4, [0.6] * 4), axis=0)
    return "multi-year", {"years": 5, "model": "yearly"}, BIRDS, {"S": mean}


def constant_survival(field):
    gap = np.arange(4) - np.arange(4)[:, None]
    table, released = field.recaptures([400, 200, 200, 200], [0.7] * 4, [0.6] * 4)
    s, p = most_likely(table, released, lambda s, p: (gap >= 0) * s * p * (s * (1 - p)) ** abs(gap), [0.7, 0.6])
    return "multi-year", {"years": 5}, BIRDS, {"S": s, "P": p}


def tag_returns(field):
    def returns(first, tags, reporting):
        alive, by_year = field.tagged(tags), [np.zeros(RUNS)] * first
        for _ in range(first, 3):
            taken = alive & field.happens(tags, 0.25)
            by_year.append((taken & field.happens(tags, reporting)).sum(axis=1))
            alive &= ~taken & field.happens(tags, 0.5 / 0.75)
        return np.stack(by_year, axis=-1)

    table = np.stack([returns(0, 800, 0.6), returns(1, 400, 0.6), returns(2, 400, 0.6), returns(0, 400, 1)], axis=1)
    age, is_reward = np.arange(3) - np.array([[0], [1], [2], [0]]), np.arange(4)[:, None] == 3
    found = most_likely(
        table,
        field.allowed[:, None] * [800, 400, 400, 400],
        lambda u, s, reporting: (age >= 0) * s ** abs(age) * u * np.where(is_reward, 1, reporting),
        [0.25, 0.5, 0.6],
    )
    inputs = {"R1": 800, "R": 400, "Rr": 400, "S": 0.5, "u": 0.25, "reporting": 0.6}
    return "tag-returns", {"years": 3}, inputs, dict(zip(("u", "S", "reporting"), found, strict=True))


def routes(field):
    at_fork, goes_left = field.tagged(900) & field.happens(900, 0.85), field.happens(900, 0.4)
    fish = [at_fork & goes_left, at_fork & ~goes_left]
    lines = [field.seen(route, [1, 1], [0.8, 0.7]) for route in fish]
    below = field.seen(fish[0], [0.9, 1], [0.7, 0.6]) | field.seen(fish[1], [0.7, 1], [0.7, 0.6])

    def petersen(seen):
        return seen.sum(axis=1).prod(axis=-1) / seen.all(axis=-1).sum(axis=1)

    chance_below, took = below.any(axis=-1).sum(axis=1) / petersen(below), [petersen(seen) for seen in lines]
    onward = [(seen.any(axis=-1) & below.any(axis=-1)).sum(axis=1) / seen.any(axis=-1).sum(axis=1) for seen in lines]
    through, released = np.sum(np.multiply(took, onward), axis=0) / chance_below, 900 * field.allowed
    inputs = {"R0": 900, "S0": 0.85, "psi1": 0.4, "S1": 0.9, "S2": 0.7, "P": 0.7, "SP": 0.6}
    inputs |= {"Pa1": 0.8, "Pa2": 0.8, "Pb1": 0.7, "Pb2": 0.7}
    return (
        "routes",
        {},
        inputs,
        {"S0": sum(took) / released, "S_overall": through / released, "S_routes": through / sum(took)},
    )


def assert_agree(study, by_animal):
    analysed = {row["parameter"]: row for row in ss_tui.analyse(study)["results"]}
    simulated = {row["parameter"]: row for row in ss_tui.simulate(study, runs=RUNS, seed=1)["results"]}
    for name, estimates in by_animal.items():
        formula, runs, sd = analysed[name], simulated[name], estimates.std()
        assert (formula["se"], runs["sd"]) == pytest.approx((sd, sd), rel=0.11), name
        bias = estimates.mean() - formula["value"]
        assert (formula.get("bias") or 0, runs["bias"]) == pytest.approx((bias, bias), abs=0.2 * sd), name
        if "Rtest" in study.inputs or "lost" not in study.inputs:
            assert runs["coverage95"] == pytest.approx(0.95, abs=0.03), name


@pytest.mark.parametrize("conditions", CONDITIONS.values(), ids=CONDITIONS)
@pytest.mark.parametrize(
    "study",
    [
        later_releases,
        replicates_with_one_test_group,
        virtual_paired_release,
        virdct_full,
        virdct_reduced,
        yearly_survival,
        constant_survival,
        tag_returns,
        routes,
    ],
)
def test_error_and_bias_match_animals_followed_one_by_one(study, conditions):
    design, config, inputs, by_animal = study(Field(**conditions))
    assert_agree(example(design, config=config, inputs=inputs | conditions), by_animal)


@pytest.mark.parametrize("conditions", CONDITIONS.values(), ids=CONDITIONS)
def test_petersens_estimate_matches_animals_followed_one_by_one(conditions):
    field, school = Field(**conditions), conditions.get("chat", 1)
    marked = np.pad(field.tagged(1000)[:, ::school], ((0, 0), (0, 2000 // school)))
    recaptured = school * np.random.default_rng(2).permuted(marked, axis=1)[:, : 900 // school].sum(axis=1)
    study = example("closed-population", inputs={"N": 3000, "n1": 1000, "n2": 900} | conditions)
    assert_agree(study, {"N": 1000 * field.allowed * 900 / recaptured})


@pytest.mark.parametrize("lost", [0, 0.2])
def test_the_number_seen_in_schools_is_beta_binomial(lost):
    weight, chance = 39 / (3 - 1) - 1, 0.1 * (1 - lost)
    seen = betabinom(40, chance * weight, (1 - chance) * weight)
    study = example("single-site", inputs={"R": 40, "SP": 0.1, "chat": 3, "lost": lost})
    _, formula = ss_tui.analyse(study, standard=2, all=True)["results"]
    _, runs = ss_tui.simulate(replace(study, target={"parameter": "seen"}), standard=2, all=True, seed=1)["results"]
    assert (formula["se"], formula["meets_standard"]) == pytest.approx((seen.std(), seen.sf(1)))
    assert (runs["mean"], runs["sd"], runs["passes"]) == pytest.approx((seen.mean(), seen.std(), seen.sf(1)), rel=0.05)
