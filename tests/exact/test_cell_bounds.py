"""Cells as columns, prices on moves and partitions, against brute force and known optima."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from cellwright.domain.pins import Pins
from cellwright.exact import tuning
from cellwright.exact.bounds.cells.generation import CellBounds
from cellwright.exact.bounds.kernels import CellMarket
from cellwright.exact.bounds.quick import quick_bound
from cellwright.exact.enumeration.proof import prove_by_shortlists
from cellwright.exact.session import Over, Session
from cellwright.formulation.facts import Facts
from cellwright.plugin import Limits
from cellwright_bounds import load_kernels
from tests.exact import relaxed
from tests.exact.test_relaxations import near, part, plant, unique
from tests.formulation.reference import CPSAT, plain
from tests.support.cases import problem_of
from tests.support.marks import long
from tests.support.recorder import Recorder


def random_market(seed):
    rng, room = np.random.default_rng(seed), 2 + seed % 4
    sets = [(1 << rng.choice(9, rng.integers(2, 4), replace=False)).sum() for _ in range(40)]
    legs = np.sort(rng.integers(0, 15, 40))
    penalties = np.triu(rng.random((9, 9)) * (rng.random((9, 9)) < seed % 3 / 4), 1)
    prices = rng.random(9) * seed / 10
    return CellMarket(legs, np.array(sets), rng.random(40), prices, penalties + penalties.T, room)


def profit(market, cell):
    held = market.values * (market.machines & ~cell == 0)
    earned = sum(held[market.legs == leg].max() for leg in set(market.legs))
    members = [m for m in range(9) if cell >> m & 1]
    penalty = sum(market.penalties[pair] for pair in combinations(members, 2))
    return earned - market.prices[members].sum() - penalty


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("floor", "most"), [(0.0, 1), (-0.5, 10), (-0.5, 512)])
def test_the_cells_above_a_floor_are_those_of_brute_force(seed, floor, most):
    market = random_market(seed)
    search = load_kernels().cell_search(market, floor, most)
    while not search.finished:
        search.advance(100)
    found = search.found
    profits = {c: profit(market, c) for c in range(512) if c.bit_count() <= market.room}
    assert {c for c in profits if profits[c] > found.floor + 1e-9} <= set(found.rows[:, 0])
    assert found.values == pytest.approx([profits[cell] for cell in found.rows[:, 0]])
    assert found.values.max(initial=0) == pytest.approx(max(profits.values()))
    assert found.floor == floor or len(found.rows[:, 0]) >= most


@pytest.mark.parametrize("seed", range(4))
def test_a_climb_ends_where_no_machine_is_worth_adding_or_dropping(seed):
    market = random_market(seed + 4)
    (cell,) = load_kernels().climb(market, np.array([1 << seed])).tolist()
    neighbours = [cell ^ 1 << m for m in range(9) if (cell ^ 1 << m).bit_count() <= market.room]
    assert max(profit(market, other) for other in neighbours) <= profit(market, cell) + 1e-9


def changing_partners(move_cost, **fields):
    """M0 works with M1 and M2 with M3 in the first period, and M0 with M2 and M1 with M3 after."""
    flows = [("M0", "M1", [1, 0]), ("M2", "M3", [1, 0]), ("M0", "M2", [0, 1]), ("M1", "M3", [0, 1])]
    parts = [part(a + b, demand, [a, b], inter_cell={"cost": 10}) for a, b, demand in flows]
    machines = [machine | {"move_cost": move_cost} for machine in unique(4)]
    return plant(machines, parts, [{"id": c, "max_machines": 2} for c in "AB"], **fields)


@pytest.mark.parametrize(("move_cost", "optimum"), [(3, 6), (50, 20)])
def test_new_partners_cost_two_moves_or_two_crossings(move_cost, optimum):
    problem = problem_of(changing_partners(move_cost))
    assert (plain(problem)[0], relaxed.by_cells(problem, 900)) == (optimum, near(optimum))


@pytest.mark.parametrize("pins", [Pins(one_layout=True), Pins(max_moves=0)])
def test_free_moves_that_are_barred_leave_the_crossings(pins):
    problem = replace(problem_of(changing_partners(0)), pins=pins)
    assert (plain(problem)[0], relaxed.by_cells(problem, 900)) == (20, near(20))


def test_leaving_the_initial_floor_is_paid_for():
    """The floor suits the second period, so two machines move there and back."""
    homes = {"M0": "A", "M2": "A", "M1": "B", "M3": "B"}
    units = [{"machine": m, "location": home, "count": 1} for m, home in homes.items()]
    problem = problem_of(changing_partners(3, initial={"machines": units}))
    assert (plain(problem)[0], relaxed.by_cells(problem, 900)) == (12, near(12))


def in_a_row(seed, cells, room, machines):
    """One period without capacities, so that the best partition is the optimum."""
    rng, names = random.Random(seed), [f"M{k}" for k in range(machines)]
    parts = [
        part(
            f"P{k}",
            [rng.randint(1, 9)],
            *(rng.sample(names, rng.randint(2, 4)) for _ in range(rng.randint(1, 2))),
            inter_cell={"cost": 3},
            intra_cell={"cost": 1},
        )
        for k in range(12)
    ]
    rows = [{"id": f"C{c}", "max_machines": room} for c in range(cells)]
    distances = [
        {"origin": f"C{a}", "destination": f"C{b}", "distance": b - a}
        for a, b in combinations(range(cells), 2)
    ]
    return plant(unique(machines), parts, rows, distances=distances)


def handling(data):
    """By the cell of each machine, the cost."""

    def cost(made, cell_of):
        routes = [
            [cell_of[step["options"][0]["machine"]] for step in route["operations"]]
            for route in made["routes"]
        ]
        rates = (sum(3 * abs(a - b) or 1 for a, b in pairwise(r)) for r in routes)
        return made["demand"][0] * min(rates)

    names, room = [m["id"] for m in data["machines"]], data["cells"][0]["max_machines"]
    return {
        cells: sum(cost(made, dict(zip(names, cells, strict=True))) for made in data["parts"])
        for cells in product(range(len(data["cells"])), repeat=len(names))
        if max(map(cells.count, cells)) <= room
    }


@pytest.mark.parametrize(
    ("cells", "room", "machines"), [(2, 4, 7), (3, 3, 7), (3, 2, 6), (4, 2, 6), (4, 3, 5)]
)
def test_the_partitions_end_at_the_best_layout_with_its_distances(cells, room, machines):
    data = in_a_row(cells + room, cells, room, machines)
    optimum, bound = min(handling(data).values()), relaxed.by_cells(problem_of(data), 5000)
    assert 0.995 * optimum < bound <= optimum


def two_periods(seed):
    """With moves, stock, capacities, and by turns an initial floor and a limit on moves."""
    data, rng = in_a_row(seed, 3, 2, 5), random.Random(seed)
    data |= {"periods": ["T0", "T1"], "parts": data["parts"][:3]}
    for made in data["parts"]:
        made |= {"demand": [rng.randint(0, 4), rng.randint(1, 4)], "holding_cost": [seed % 4]}
        made["subcontracting"] = {"unit_cost": [12]}
        for step in (step for route in made["routes"] for step in route["operations"]):
            step["options"][0]["unit_time"] = 1
    for machine in data["machines"]:
        machine |= {"move_cost": rng.randint(0, 6), "capacity": [14, 7]}
    if seed % 2:
        homes = [{"machine": f"M{k}", "location": f"C{k % 3}", "count": 1} for k in range(4)]
        data["initial"] = {"machines": homes}
    if seed % 4 == 2:
        data["cells"][0] |= {"min_machines": 2, "optional": True, "fixed_cost": [3]}
    return replace(problem_of(data), pins=Pins(max_moves=1 if seed % 3 == 0 else None))


@pytest.mark.parametrize("seed", [*range(3), *long(*range(3, 8))])
def test_partitions_and_their_shortlists_rise_to_the_optimum_and_no_further(seed, monkeypatch):
    problem = two_periods(seed)
    optimum, recorder = plain(problem)[0], Recorder(problem)
    cells = CellBounds(problem, quick_bound(problem), load_kernels())
    assert 0 < relaxed.highest(cells.bounds(lambda: 0.0), 5000) <= optimum < math.inf
    monkeypatch.setattr(tuning, "SHORTLISTS", (1, 2, 4, 100))
    with suppress(Over):
        session = Session(problem, Limits(120), recorder, CPSAT)
        prove_by_shortlists(session, Facts(problem), 120, cells.partitions)
    assert (recorder.objective, recorder.bound) == pytest.approx((optimum, optimum))


@pytest.mark.parametrize("seed", range(4))
def test_no_plan_off_a_shortlist_is_below_its_ceiling(seed):
    data = in_a_row(seed, 3, 3, 6)
    problem = problem_of(data)
    cells = CellBounds(problem, quick_bound(problem), load_kernels())
    bound = relaxed.highest(cells.bounds(lambda: 0.0), 5000)
    list(cells.partitions.widen(5))
    groups, ceiling = cells.partitions.shortlist()
    listed = {partition(row) for row in groups.tolist()}
    others = [cost for places, cost in handling(data).items() if partition(places) not in listed]
    assert bound < ceiling <= min(others)


def partition(places):
    return frozenset(frozenset(m for m, own in enumerate(places) if own == p) for p in places)
