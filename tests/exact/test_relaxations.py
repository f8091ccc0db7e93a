"""The relaxations for large plants: right where the answer is known, and never above an optimum."""

import math
import random
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from cellwright.domain.pins import Pins
from cellwright.exact import tuning
from cellwright.exact.bounding import Relaxations
from cellwright.exact.bounds.assignment import has_assignment
from cellwright.exact.bounds.cells.generation import has_cell_columns
from cellwright.exact.bounds.kernels import QuadraticAssignment
from cellwright.exact.bounds.lagrangian.ascent import lagrangian_bounds
from cellwright.exact.bounds.quick import quick_bound
from cellwright.exact.session import Session
from cellwright.exact.sizing import estimated_rows
from cellwright.plugin import Limits
from cellwright_bounds import load_kernels
from cellwright_cpsat import CpSatSolver
from cellwright_scip import ScipSolver
from cellwright_scip.backend import ScipBackend
from tests.exact import relaxed
from tests.formulation.reference import plain
from tests.support import transforms
from tests.support.cases import problem_of
from tests.support.marks import long
from tests.support.recorder import Recorder, run


def part(name, demand, *routes, **fields):
    """A route is a list of options, or of machines that stand for them."""
    routes = [
        {
            "id": f"R{r}",
            "operations": [
                {"options": [{"machine": step} if isinstance(step, str) else step]}
                for step in route
            ],
        }
        for r, route in enumerate(routes)
    ]
    return {"id": name, "demand": demand, "routes": routes, **fields}


def plant(machines, parts, cells=({"id": "C"},), **fields):
    periods = [f"T{t}" for t in range(len(parts[0]["demand"]))]
    return {"periods": periods, "cells": [*cells], "machines": machines, "parts": parts, **fields}


def unique(count):
    return [{"id": f"M{k}", "units": 1, "min_units": 1} for k in range(count)]


def near(value):
    return pytest.approx(value, rel=0.01)


def test_lots_without_capacities_are_planned_exactly():
    """One lot in T1 for all: 100 + 5 late × 2 + 10 held, and 4 for each of the 45 pieces."""
    slow = {"machine": "M0", "setup_cost": 60, "unit_cost": 6}
    fast = {"machine": "M0", "setup_cost": 100, "unit_cost": 4}
    made = part("P", [5, 30, 10], [slow], [fast], holding_cost=[1], backorder_cost=[2])
    assert relaxed.by_prices(problem_of(plant(unique(1), [made])), 1) == pytest.approx(300)


def test_an_order_at_its_limit_does_not_save_the_setup():
    """10 pieces are bought at 1, and the other 20 made at 5 after a setup of 100."""
    terms = {"unit_cost": [1], "max_quantity": 10}
    step = {"machine": "M0", "setup_cost": 100, "unit_cost": 5}
    problem = problem_of(plant(unique(1), [part("P", [30], [step], subcontracting=terms)]))
    assert relaxed.by_prices(problem, 1) == pytest.approx(210)


def test_capacity_and_its_margin_push_work_into_an_earlier_period():
    """With their overruns 20 of the 30 pieces fit into T1, so 10 are held at 3."""
    step = {"machine": "M0", "unit_time": 1, "time_deviation": 0.5}
    machines = [unique(1)[0] | {"capacity": [30]}]
    data = plant(machines, [part("P", [0, 30], [step], holding_cost=[3])])
    problem = problem_of(data | {"uncertainty": {"robust": {"budget": 1}}})
    assert (plain(problem)[0], relaxed.by_prices(problem, 800)) == (30, near(30))


def test_a_short_step_needs_a_whole_unit_and_its_installation():
    machine = {"id": "M", "capacity": [1000], "fixed_cost": [50], "install_cost": 20}
    problem = problem_of(plant([machine], [part("P", [1, 1], [{"machine": "M", "unit_time": 1}])]))
    assert quick_bound(problem).value < 1
    assert relaxed.by_prices(problem, 800) == near(120)


def test_time_beyond_the_regular_capacity_pays_for_overtime():
    machine = unique(1)[0] | {"capacity": [10], "overtime_limit": [10], "overtime_cost": 2}
    problem = problem_of(plant([machine], [part("P", [15], [{"machine": "M0", "unit_time": 1}])]))
    assert relaxed.by_prices(problem, 800) == near(10)


def ring():
    """Six machines in a ring, in two cells of three: two of the six moves cross, at 10 each."""
    made = part("P", [1], [f"M{k % 6}" for k in range(7)], inter_cell={"cost": 10})
    return plant(unique(6), [made], [{"id": name, "max_machines": 3} for name in "AB"])


@pytest.mark.parametrize(("money", "time"), [(1, 1), (1e-9, 1e9), (1e9, 1e-9)])
def test_a_ring_must_be_cut_in_any_unit(money, time):
    problem = problem_of(transforms.in_units(ring(), money, time))
    assert 14 < relaxed.by_prices(problem, 240) / money <= 20
    assert 19.7 < relaxed.by_cells(problem, 300) / money <= 20
    assert relaxed.by_assignment(problem) / money == pytest.approx(20)


def test_a_shared_service_is_reached_between_cells_and_its_cell_takes_in_no_other():
    """The ring's two crossings, and two more to the service and back."""
    data = ring()
    data["machines"].append({"id": "S", "units": 1, "min_units": 1, "allowed_locations": ["Z"]})
    data["parts"].append(part("Q", [1], ["M0", "S", "M0"], inter_cell={"cost": 10}))
    data["cells"].append({"id": "Z"})
    problem = problem_of(data | {"reserved_locations": ["Z"]})
    assert plain(problem)[0] == 40
    assert 30 < relaxed.by_prices(problem, 240) <= 40
    assert 39 < relaxed.by_cells(problem, 300) <= 40


@pytest.mark.parametrize("frozen", [False, True])
def test_a_floor_that_cannot_change_pays_for_its_own_distances(frozen):
    """All six moves of the ring cross, over a distance of 3."""
    data = ring() | {"distances": [{"origin": "A", "destination": "B", "distance": 3}]}
    homes = [{"machine": f"M{k}", "location": "AB"[k % 2], "count": 1} for k in range(6)]
    problem = replace(problem_of(data | {"initial": {"machines": homes}}), pins=Pins(max_moves=0))
    optimum, plan = plain(problem)
    if frozen:
        problem = replace(problem, pins=Pins(layouts=(plan.periods[0].cells,)))
    session = Session(problem, Limits(60), Recorder(problem), ScipBackend())
    Relaxations(session, quick_bound(problem), load_kernels).raise_bound(60)
    assert (optimum, session.bound) == (180, pytest.approx(180))


def test_a_second_unit_cannot_hand_a_lot_from_cell_to_cell():
    """M0 can stand with M1 and with M2, but the step on it runs in one cell: one move crosses."""
    machines = unique(4)
    machines[0] |= {"units": 2, "min_units": 2}
    made = part("P", [1], ["M1", "M0", "M2"], inter_cell={"cost": 10})
    problem = problem_of(plant(machines, [made], [{"id": c, "max_machines": 2} for c in "ABC"]))
    assert 9.5 < relaxed.by_cells(problem, 300) <= plain(problem)[0] == 10


@pytest.mark.parametrize("seed", range(10))
def test_the_assignment_search_rises_to_the_optimum_of_brute_force(seed):
    rng, machines = np.random.default_rng(seed), 7 - seed % 3
    locations = np.sort(rng.integers(0, 4, 7)) if seed % 2 else np.arange(7)
    flows, linear = rng.random((7, 7)) * (rng.random((7, 7)) < 0.7), rng.random((7, 7))
    flows[machines:] = flows[:, machines:] = linear[machines:] = 0
    distances = rng.random((7, 7))[np.ix_(locations, locations)] * (1 - np.eye(7))
    linear = np.ascontiguousarray(linear[:, locations])
    qap = QuadraticAssignment(flows * (1 - np.eye(7)), distances, linear, locations, machines)
    slots = np.array(list(permutations(range(7))))
    costs = (qap.flows * distances[slots[:, :, None], slots[:, None, :]]).sum(axis=(1, 2))
    optimum = (costs + linear[np.arange(7), slots].sum(axis=1)).min()
    search = load_kernels().assignment_search(qap)
    while search.advance(100):
        assert search.bound <= optimum
    assert (search.bound, search.best) == pytest.approx((optimum, optimum))


def test_an_exact_plugin_alone_proves_a_layout_beyond_enumeration():
    """A line of 12 machines winds through a grid of 3 × 4, so each of its moves has length 1."""
    spots = list(product(range(3), range(4)))
    order = random.Random(0).sample(range(12), 12)
    made = part("P", [2], [f"M{k}" for k in order], inter_cell={"cost": 1})
    chord = part("Q", [1], [f"M{order[0]}", f"M{order[2]}"], inter_cell={"cost": 1})
    cells = [{"id": f"C{k}", "max_machines": 1} for k in range(12)]
    distances = [
        {"origin": f"C{a}", "destination": f"C{b}", "distance": abs(x - u) + abs(y - v)}
        for (a, (x, y)), (b, (u, v)) in permutations(enumerate(spots), 2)
    ]
    copies = [made | {"id": f"P{k}"} for k in range(3)]
    problem = problem_of(plant(unique(12), [*copies, chord], cells, distances=distances))
    recorder = run(ScipSolver(), problem, 120)
    assert (recorder.objective, recorder.bound) == (68, pytest.approx(68))


def lot_sizing_of_middling_size():
    rng, capacity = random.Random(0), {"capacity": [3000]}

    def made(name):
        step = {"machine": "M0", "unit_time": 1, "setup_time": rng.randint(10, 50)}
        step["setup_cost"] = rng.randint(200, 1000)
        demand = [rng.randint(0, 180) for _ in range(14)]
        return part(name, [0, *demand], [step], holding_cost=[rng.randint(1, 5)])

    return problem_of(plant([unique(1)[0] | capacity], [made(f"P{k}") for k in range(30)]))


def test_dear_lagrangian_steps_end_sooner_and_lose_little(monkeypatch):
    problem = lot_sizing_of_middling_size()
    cheap = [bound for bound, _ in lagrangian_bounds(problem, load_kernels())]
    monkeypatch.setattr("cellwright.exact.bounds.tuning.WORK_PER_ASCENT", 1.0)
    dear = [bound for bound, _ in lagrangian_bounds(problem, load_kernels())]
    assert len(dear) < len(cheap)
    assert dear[-1] > 0.995 * cheap[-1]


def test_a_solve_of_middling_size_has_the_lagrangian_bound_early():
    problem = lot_sizing_of_middling_size()
    assert tuning.TINY_ROWS < estimated_rows(problem) < tuning.SMALL_ROWS
    recorder = run(CpSatSolver(), problem, 120, work=1, alone=False)
    assert recorder.bound >= relaxed.by_prices(problem) > 1.5 * quick_bound(problem).value


@pytest.mark.parametrize("seed", [*range(4), 5, 6, *long(*range(7, 15))])  # 4 has no plan.
@pytest.mark.parametrize("placed", [False, True])
def test_no_relaxation_passes_the_optimum_of_a_crowded_floor(seed, placed):
    problem = relaxed.crowded(seed, placed)
    optimum = plain(problem)[0]
    bounds = [relaxed.by_prices(problem)]
    bounds += [relaxed.by_cells(problem)] if has_cell_columns(problem) else []
    bounds += [relaxed.by_assignment(problem)] if has_assignment(problem) else []
    assert max(bounds) <= optimum < math.inf
