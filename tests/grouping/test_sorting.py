"""ROC and DCA on examples worked by hand, and the cut against brute force."""

from itertools import combinations_with_replacement

import numpy as np

from cellwright.grouping.cutting import cut
from cellwright.grouping.ordering import direct_clustering, rank_order
from cellwright.grouping.problem import (
    Grouping,
    GroupingProblem,
    infeasibility,
    measure,
    violation,
)
from cellwright.grouping.tuning import MOST_CUTS
from tests.support.matrices import ones_of, random_problem

EXAMPLE = ones_of("01010", "10101", "01011", "10100")


def lists(orders):
    return [order.tolist() for order in orders]


def test_rank_order_clustering_by_hand():
    # The rows read 10, 21, 11, 20, so they go 1 3 2 0. The columns then read 12, 3, 12, 3, 10, so
    # they go 0 2 4 1 3. The rows now read 28, 24, 7, 3, and nothing moves.
    assert lists(rank_order(EXAMPLE)) == [[1, 3, 2, 0], [0, 2, 4, 1, 3]]


def test_direct_clustering_by_hand():
    # The rows have 2, 3, 3, 2 ones, so they go 0 3 1 2; every column has 2. Column 0 lifts rows 3
    # and 1, and column 1 rows 0 and 2. Row 3 draws columns 0 and 2, row 1 column 4, and row 0
    # columns 1 and 3. Then column 4 lifts row 2 above row 0, and nothing more moves.
    assert lists(direct_clustering(EXAMPLE)) == [[3, 1, 2, 0], [0, 2, 4, 1, 3]]


def test_the_cut_by_hand():
    # Two blocks hold 9 of the 10 ones and 1 void, whichever takes part 4.
    *_, grouping = cut(GroupingProblem(EXAMPLE), *rank_order(EXAMPLE))
    assert grouping.machines == (1, 0, 1, 0)
    assert measure(EXAMPLE, grouping) == (10, 1, 1)


def test_rank_order_reads_rows_longer_than_any_machine_number():
    ones = np.random.default_rng(0).random((12, 150)) < 0.5
    ones[:, :100] = ones[0, :100]
    machines, parts = rank_order(ones)
    for lines in (ones[machines][:, parts], ones[machines][:, parts].T):
        assert lines.tolist() == sorted(lines.tolist(), reverse=True)


def every_cut(machines, parts):
    for blocks in range(1, 6):
        for rows in combinations_with_replacement(range(blocks), machines):
            for columns in combinations_with_replacement(range(blocks), parts):
                if len({*rows, *columns}) == blocks:
                    yield Grouping(rows, columns)


def test_the_cut_is_the_best_there_is():
    problems = [random_problem(seed, (1, 4)) for seed in range(90)]
    feasible = [problem for problem in problems if not infeasibility(problem)]
    assert len(feasible) > 45
    for problem in feasible:
        *_, grouping = cut(problem, *map(np.arange, problem.ones.shape))
        valid = [g for g in every_cut(*problem.ones.shape) if not violation(problem, g)]
        best = max(problem.score(measure(problem.ones, g)) for g in valid)
        assert not violation(problem, grouping)
        assert problem.score(measure(problem.ones, grouping)) == best


def test_both_recover_shuffled_blocks_with_more_members_than_places_to_cut():
    random = np.random.default_rng(0)
    ones = np.equal.outer(*(random.integers(9, size=n * MOST_CUTS) for n in (2, 3)))
    for sort in (rank_order, direct_clustering):
        *_, grouping = cut(GroupingProblem(ones), *sort(ones))
        assert measure(ones, grouping).efficacy == 1
        limited = GroupingProblem(ones, max_cells=14, max_machines=29)
        assert not violation(limited, list(cut(limited, *sort(ones)))[-1])
