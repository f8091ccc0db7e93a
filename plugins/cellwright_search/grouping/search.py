"""Iterated local search: regroup the machines of a few cells by likeness, anneal, keep or drop."""

import math
from fractions import Fraction

import numpy as np

from cellwright.grouping.plugin import GroupingChannel
from cellwright.grouping.problem import GroupingProblem, Measures, Objective, grouping_of
from cellwright_search.grouping.annealing import UNSEATED, CoolingSchedule, Graph, Ints, anneal
from cellwright_search.grouping.parameters import COOLING, EFFORT, PERTURBATION


class GroupingSearch:
    def __init__(self, problem: GroupingProblem, seed: int, channel: GroupingChannel) -> None:
        self.problem, self.channel = problem, channel
        self.random = np.random.default_rng(seed)
        self.graph = _graph(problem)
        self.members = problem.machine_count + problem.part_count
        self.slots = problem.most_cells
        rows = problem.ones.astype(np.float32)
        rows /= np.sqrt(np.maximum(rows.sum(axis=1, keepdims=True), 1))
        self.likeness = rows @ rows.T
        """The cosine similarity of machines."""
        np.fill_diagonal(self.likeness, 0)
        self.best = channel.incumbent().score
        self.current = np.zeros(self.members, np.int32)
        self.score, self.idle = Fraction(0), EFFORT.idle_rounds
        self.moves = 0
        self.moves_to_best = 0

    def step(self) -> None:
        """One round, of a millisecond on a small matrix and a tenth of a second on a large one."""
        afresh = self.idle >= EFFORT.idle_rounds
        cells = self.current.copy()
        if not afresh and self.random.random() < PERTURBATION.kick_chance:
            self._kick(cells)
        else:
            self._regroup(cells, np.ones(self.members, bool) if afresh else self._some_cells())
        self.best = max(self.best, self.channel.incumbent().score)
        schedule = self._schedule()
        inside, voids = anneal(
            self.graph,
            schedule,
            cells,
            np.empty_like(cells),
            np.zeros((self.members, self.slots), np.int32),
            np.zeros((2, self.slots), np.int32),
        )
        self.moves += schedule.moves
        self.idle += 1
        if inside < 0:
            return
        ones, machines = self.problem.one_count, self.problem.machine_count
        score = self.problem.score(Measures(ones, ones - inside, voids))
        if afresh or score > self.score:
            self.idle = 0
        if afresh or score >= self.score:
            self.current, self.score = cells, score
        if score > self.best:
            self.best, self.moves_to_best = score, self.moves
            labels = cells.astype(np.int64)
            self.channel.report_grouping(grouping_of(labels[:machines], labels[machines:]))

    def _kick(self, cells: Ints) -> None:
        """Move a few machines, in exchange where a cell is full, and let all parts choose anew."""
        machines = cells[: self.problem.machine_count]
        count = self.random.integers(1, PERTURBATION.most_kicked + 1)
        for machine, other in self.random.integers(len(machines), size=(count, 2)):
            old, new = machines[machine], machines[other]
            if np.count_nonzero(machines == new) >= self.problem.largest_cell:
                machines[other] = old
            machines[machine] = new
        cells[len(machines) :] = UNSEATED

    def _some_cells(self) -> np.ndarray:
        """Marks the members of a machine's cell and of a few cells that it has links to."""
        machine = int(self.random.integers(self.problem.machine_count))
        weights = self.likeness[machine].astype(np.float64) ** 2 + PERTURBATION.least_weight
        count = self.random.integers(PERTURBATION.most_linked_cells + 1)
        others = self.random.choice(len(weights), count, p=weights / weights.sum())
        chosen = np.zeros(self.slots, bool)
        chosen[self.current[[machine, *others]]] = True
        return chosen[self.current]

    def _regroup(self, cells: Ints, freed: np.ndarray) -> None:
        """Unseat the freed parts, and gather the freed machines around random leaders."""
        machines, largest = self.problem.machine_count, self.problem.largest_cell
        cells[freed] = UNSEATED
        seated = np.bincount(cells[~freed], minlength=self.slots)
        waiting = self.random.permutation(np.flatnonzero(freed[:machines]))
        strictness = max(0.0, self.random.uniform(*PERTURBATION.strictness))
        opened = np.flatnonzero(seated == 0)
        for cell in opened:
            if not len(waiting):
                return
            likeness = self.likeness[waiting[0], waiting]
            likeness[0] = 2
            alike = np.count_nonzero(likeness >= strictness * self.likeness[waiting[0]].max())
            joining = np.argsort(-likeness, kind="stable")[: min(int(alike), largest)]
            cells[waiting[joining]] = cell
            waiting = np.delete(waiting, joining)
        for machine in waiting:
            placed = np.flatnonzero(cells[:machines] != UNSEATED)
            sizes = np.bincount(cells[placed], minlength=self.slots)
            pull = np.bincount(cells[placed], self.likeness[machine, placed], self.slots)
            cells[machine] = np.argmax(np.where(sizes < largest, pull / np.maximum(sizes, 1), -1))

    def _schedule(self) -> CoolingSchedule:
        # Gains spread like the square root of a member's ones, and so does the useful temperature.
        spread = math.sqrt(2 * self.problem.one_count / self.members)
        efficacy = self.problem.objective is Objective.EFFICACY
        reach = COOLING.reach if efficacy else COOLING.reach_without_voids
        hot = COOLING.least_first * max(COOLING.least_range, reach * spread) ** self.random.random()
        most_moves = max(EFFORT.most_moves, EFFORT.fewest_sweeps * self.members)
        allowed = self.problem.residual_cells
        return CoolingSchedule(
            moves=min(EFFORT.sweeps * self.members, most_moves),
            hot=hot,
            cold=COOLING.last,
            void_price=float(self.problem.void_price(self.best)),
            stranding_price=0.0 if allowed else self.random.uniform(*COOLING.stranding_prices),
            largest_cell=self.problem.largest_cell,
            seed=int(self.random.integers(2**62)),
        )


def _graph(problem: GroupingProblem) -> Graph:
    ones, machines = problem.ones, problem.machine_count
    degrees = np.concatenate([[0], ones.sum(axis=1), ones.sum(axis=0)])
    neighbours = np.concatenate([np.nonzero(ones)[1] + machines, np.nonzero(ones.T)[1]])
    return Graph(machines, np.cumsum(degrees).astype(np.int32), neighbours.astype(np.int32))
