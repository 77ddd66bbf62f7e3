"""Choosing every release at once: the cheapest that meet a goal, or the best that a budget buys."""

import math
from collections.abc import Callable, Mapping
from itertools import product

import numpy as np

from ss_tui.errors import InputError
from ss_tui.model.fields import RELEASE
from ss_tui.numbers import Num, money
from ss_tui.planning.formula.goals import achieved, measure_of, meets, shortfall
from ss_tui.planning.solving.effort import Releases
from ss_tui.planning.solving.search import Found, least
from ss_tui.study.options import PRECISION_GOALS, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.tags import tags

MOST_OF_A_POPULATION = 0.5

_STEP = 1e-4
_BOX_POINTS = 4000
_POLISHING_ROUNDS = 20
_STARVED_SHARE = 0.1
_STARVED_ANIMALS = 10


def starved(plan: Plan, mix: Mapping[str, float]) -> list[str]:
    """The releases in use that a mix has all but done away with."""
    fewest = min(_STARVED_SHARE * max(mix.values()), _STARVED_ANIMALS)
    return [name for name, size in mix.items() if plan.base.get(name) and size < fewest]


def _cap(plan: Plan, name: str) -> int:
    """Catching most of a guessed population looks precise only while the guess is exact."""
    return max(int(plan.ceiling(name) * (MOST_OF_A_POPULATION if plan.fields[name].at_most else 1)), 1)


def _fewest(plan: Plan, name: str) -> int:
    field = plan.fields[name]
    one_animals_worth = math.ceil(plan.base.get("chat", 1)) if field.role is RELEASE else 1
    return 0 if field.optional and not field.at_least else max(field.at_least, one_animals_worth)


class Mix:
    """The releases that are free to change.

    An optional release takes part once it is in use or has a cost. One that costs nothing stays as it is,
    since the optimum would otherwise take a billion.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        in_use = [n for n in plan.releases if plan.base[n] or not plan.fields[n].optional or n in plan.costs]
        in_use = [name for name in in_use if name != "Rtest" or plan.base[name]]
        # Priced by the million, since the tags for a few animals are rounded up.
        none = dict.fromkeys(plan.releases, 0)
        prices = {name: float(tags(plan, plan.values(none | {name: 1e6}), priced=True)[0]) / 1e6 for name in in_use}
        self.names = [name for name in in_use if prices[name] > 0]
        self.held = [name for name in in_use if prices[name] == 0]
        if not self.names:
            raise InputError("Every release costs 0, so no mix is cheaper than another. Give one a cost.")
        self.prices = np.array([prices[name] for name in self.names])
        # A test's power, and a fitted estimate under a loss, take real fits at every point.
        self._is_costly = bool(plan.target.test or (plan.base.get("lost") and plan.design.needs_fit(plan.config)))
        self.caps = {name: _cap(plan, name) for name in self.names}
        self.most = np.array(list(self.caps.values()))
        self.fewest = np.minimum([_fewest(plan, name) for name in self.names], self.most)

    def in_proportion_to(self, plan: Plan) -> Releases:
        """A mix as it is scaled."""
        is_capped = any(self.plan.fields[name].at_most for name in self.names)
        return Releases(plan, self.names, self.caps if is_capped else None)

    def unspent(self, setting: Mapping[str, float], budget: float) -> float:
        """What the caps leave of a budget."""
        is_capped = all(setting[name] >= cap for name, cap in self.caps.items())
        return budget - float(self._cost(self.most[None])[0]) if is_capped else 0

    def cheapest(self, goal: Goal) -> Found:
        start = least(self.plan, self.in_proportion_to(self.plan), goal)
        if not start.met:
            start = least(self.plan, self.in_proportion_to(self.plan.at(dict.fromkeys(self.names, 1))), goal)
        if not start.met:
            return start
        sizes = np.maximum([start.setting.get(name, 0) for name in self.names], self.fewest).astype(float)
        limit, scale = self._smooth(np.array([goal.level]))[0], sizes @ self.prices
        ideal = self._optimise(
            sizes, lambda x: np.log(x @ self.prices / scale), lambda x: limit - self._smooth(self._results(x))
        )
        # Rounding up normally suffices. The margins cover an optimiser that stopped just outside the goal.
        rounded = [np.minimum(np.ceil(ideal * (1 + margin)), self.most) for margin in (0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2)]

        def rank(x: Num) -> tuple[Num, Num]:
            results = self._results(x)
            cost = np.where(meets(goal, results), np.round(self._cost(x), 6), np.inf)
            return cost, shortfall(self.plan.target, results)

        return Found(self._polish(np.array([*rounded, sizes]), rank), met=True)

    def best_for(self, budget: float) -> Found:
        if budget < (cheapest := float(self._cost(self.fewest[None])[0])):
            raise InputError(
                f"A budget of {money(budget)} cannot buy the fewest animals that each release can have, "
                f"which cost {money(cheapest)}."
            )
        even = np.clip(budget / len(self.names) / self.prices, np.maximum(self.fewest, 1), self.most)
        ideal = even
        if len(self.names) > 1:
            ideal = self._optimise(
                even, lambda x: self._smooth(self._results(x)), lambda x: -np.log(x @ self.prices / budget)
            )
        present = np.array([self.plan.base[name] for name in self.names], float)
        scaled = [x * budget / max(x @ self.prices, 1e-9) for x in (ideal, present)]
        beyond = (ideal - np.maximum(self.fewest, 1)).clip(0)
        spare = beyond * (budget - cheapest) / max(beyond @ self.prices, 1e-9)
        # The third leaves room for rounding the tags up.
        starts = np.clip(np.floor([*scaled, ideal - 1, self.fewest + spare, self.fewest]), self.fewest, self.most)

        def rank(x: Num) -> tuple[Num, Num]:
            over = np.maximum(self._cost(x) - budget * (1 + 1e-12), 0)
            return np.where(over > 0, np.inf, shortfall(self.plan.target, self._results(x))), over

        setting = self._polish(starts, rank)
        return Found(setting, met=bool(np.isfinite(achieved(self.plan, setting)[0])))

    def _cost(self, sizes: Num) -> Num:
        return tags(self.plan, self.plan.values(dict(zip(self.names, sizes.T, strict=True))), priced=True)

    def _results(self, sizes: Num) -> Num:
        return achieved(self.plan, dict(zip(self.names, sizes.T, strict=True)))

    def _smooth(self, results: Num) -> Num:
        """A shortfall on a scale that is near linear in the logarithms of the releases."""
        from scipy.special import ndtri

        if measure_of(self.plan.target) not in PRECISION_GOALS:
            return np.nan_to_num(-ndtri(np.clip(results, 1e-15, 1 - 1e-15)), nan=10)
        return np.nan_to_num(np.log(np.maximum(results, 1e-30)), nan=30)

    def _optimise(self, start: Num, objective: Callable[[Num], Num], slack: Callable[[Num], Num]) -> Num:
        """The continuous optimum with `slack` not negative. A value and its gradient take one broadcast call."""
        from scipy.optimize import minimize

        count = len(self.names)
        probes = np.vstack([np.zeros(count), _STEP * np.eye(count)])
        seen: dict[bytes, tuple[Num, Num]] = {}

        def around(logs: Num) -> tuple[Num, Num]:
            if logs.tobytes() not in seen:
                sizes = np.exp(logs + probes)
                seen[logs.tobytes()] = objective(sizes), slack(sizes)
            return seen[logs.tobytes()]

        # Each release carries about 1/count of the cost, so this scaling suits SLSQP's unit first Hessian.
        outcome = minimize(
            lambda logs: count * around(logs)[0][0],
            np.log(np.maximum(start, np.where(start > 0, 1, start.max() / 10))),
            jac=lambda logs: count * (around(logs)[0][1:] - around(logs)[0][0]) / _STEP,
            method="SLSQP",
            bounds=np.log(np.column_stack([np.maximum(self.fewest, 1), self.most])),
            constraints={
                "type": "ineq",
                "fun": lambda logs: around(logs)[1][0],
                "jac": lambda logs: (around(logs)[1][1:] - around(logs)[1][0]) / _STEP,
            },
            options={"maxiter": 150, "ftol": 2e-6 * count},
        )
        ideal: Num = np.exp(np.nan_to_num(outcome.x))
        return ideal

    def _polish(self, starts: Num, rank: Callable[[Num], tuple[Num, Num]]) -> dict[str, float]:
        """Walk among whole numbers until no neighbour ranks better."""
        moves = self._moves()
        best = starts[np.lexsort(rank(starts)[::-1])[0]]
        for _ in range(2 if self._is_costly else _POLISHING_ROUNDS):
            unused = np.where(best <= 2, self.fewest, best)
            near = np.clip(np.vstack([best, unused, best + moves]), self.fewest, self.most)
            winner = np.lexsort(rank(near)[::-1])[0]
            if not winner:
                break
            best = near[winner]
        return {name: int(size) for name, size in zip(self.names, best, strict=True)}

    def _moves(self) -> Num:
        count = len(self.names)
        points = _BOX_POINTS // (100 if self._is_costly else 8 if self.plan.design.needs_fit(self.plan.config) else 1)
        reach = int((points ** (1 / count) - 1) / 2)
        if reach:
            return np.array(list(product(range(-reach, reach + 1), repeat=count)))
        one_at_a_time, the_first_few = np.eye(count), np.tri(count)[1:]
        return np.vstack([one_at_a_time, -one_at_a_time, the_first_few, -the_first_few])
