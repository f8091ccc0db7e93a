"""Solves linear models with CP-SAT, and their linear relaxations with Glop."""

import math
import time
from collections.abc import Sequence

from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]
from ortools.sat.python import cp_model_helper as sat

from cellwright.formulation.backend import Aim, ModelOutcome, ModelRun, watching
from cellwright.formulation.floating_point import duals_conditioned
from cellwright.formulation.linear import LinearModel
from cellwright_cpsat.translation import Translation

_WORK_PER_DETERMINISTIC_SECOND = 2.5
_SMALL_MODEL = 1000
"""In variables."""

_ONE_WORKER = {
    Aim.DEFAULT: "",
    Aim.PROOF: "linearization_level: 2",
    Aim.COMBINATORIAL_PROOF: "optimize_with_core: true linearization_level: 0"
    " core_minimization_level: 1",
    Aim.BOUND: "linearization_level: 2 add_lp_constraints_lazily: false",
    Aim.QUICK: "linearization_level: 2 add_lp_constraints_lazily: false symmetry_level: 0"
    " cp_model_probing_level: 0 max_presolve_iterations: 1",
    Aim.IMPROVE: "linearization_level: 2 symmetry_level: 0 cp_model_probing_level: 0"
    " max_presolve_iterations: 1",
    Aim.FIRST: "stop_after_first_solution: true cp_model_probing_level: 0 symmetry_level: 0",
}
_FIRST_WORKERS = {
    Aim.PROOF: ["max_lp"],
    Aim.COMBINATORIAL_PROOF: ["core"],
    Aim.BOUND: ["max_lp"],
}


class CpSatBackend:
    def solve(self, model: LinearModel, run: ModelRun) -> ModelOutcome:
        deadline = time.monotonic() + run.seconds
        whole = Translation(
            model, run.precise, lambda: run.stopped() or time.monotonic() > deadline
        )
        if whole.impossible:
            return ModelOutcome(math.inf, None, True)
        if not whole.complete:
            return ModelOutcome(-math.inf, None, False)
        whole.suggest(run.hint)
        search = _Search(whole, run, deadline)
        while search.attempt():
            pass
        return ModelOutcome(search.bound, search.values, search.finished, search.work)

    def duals(self, model: LinearModel, run: ModelRun) -> Sequence[float] | None:
        return duals_conditioned(self._duals, model, run)

    def _duals(self, model: LinearModel, run: ModelRun) -> Sequence[float] | None:
        solver = pywraplp.Solver.CreateSolver("GLOP")
        columns = [solver.NumVar(v.lower, v.upper, "") for v in model.variables]
        rows = []
        for terms, lower, upper in model.rows:
            rows.append(solver.RowConstraint(lower, upper, ""))
            for j, a in terms.items():
                rows[-1].SetCoefficient(columns[j], a)
        objective = solver.Objective()
        for j, cost in model.objective.terms.items():
            objective.SetCoefficient(columns[j], cost)
        solver.SetSolverSpecificParametersAsString("use_dual_simplex: true")
        solver.SetTimeLimit(max(1, int(1000 * min(run.seconds, 1e6))))
        with watching(lambda: run.stopped() and solver.InterruptSolve()):
            status = solver.Solve()
        return [row.dual_value() for row in rows] if status == solver.OPTIMAL else None


class _Search(sat.SolutionCallback):
    """CP-SAT takes no cutoff while it runs, so a better one is worth a few fresh starts."""

    def __init__(self, whole: Translation, run: ModelRun, deadline: float) -> None:
        super().__init__()
        self.whole, self.run, self.deadline = whole, run, deadline
        self.bound, self.work, self.finished = -math.inf, 0.0, False
        self.values: list[float] | None = None
        self.patience = 0.3
        """The least time that the current attempt gets; it doubles with each."""
        self.doubted = False
        """Whether one attempt has claimed that the model has no solution at all."""

    def attempt(self) -> bool:
        """Search with the current cutoff. Returns whether to start again."""
        self.started, self.outdated, self.cut_short = time.monotonic(), False, False
        self.known = self.run.cutoff()
        self.excluded = self.whole.cut_off(self.known)
        self.wrapper = sat.SolveWrapper()
        self.wrapper.set_parameters(self._parameters())
        self.wrapper.add_solution_callback(self)
        self.wrapper.add_best_bound_callback(self._raise_bound)
        with watching(self._watch):
            response = self.wrapper.solve(self.whole.proto)  # type: ignore[no-untyped-call]
        self.wrapper.clear_solution_callback(self)
        self.work += response.deterministic_time * _WORK_PER_DETERMINISTIC_SECOND
        status = response.status
        if status == sat.CpSolverStatus.MODEL_INVALID:
            raise ValueError(f"CP-SAT refused the model: {response.solution_info}")
        self.cut_short |= self.run.work is not None and self.work >= self.run.work
        if status == sat.CpSolverStatus.INFEASIBLE:
            if self.excluded == math.inf and not self.doubted and not self.cut_short:
                # No plan can refute this claim once it has ended the solve, so it is made twice.
                self.doubted = True
                return True
            self._raise_bound(math.inf)
        elif status != sat.CpSolverStatus.UNKNOWN:
            self.values = self.whole.values(list(response.solution))
            self._raise_bound(response.best_objective_bound)
        closed = status in (sat.CpSolverStatus.OPTIMAL, sat.CpSolverStatus.INFEASIBLE)
        self.finished = self.bound >= self.run.cutoff() or (closed and not self.cut_short)
        self.patience *= 2
        return self.outdated and not self.finished and not self._must_stop()

    def _parameters(self) -> sat.SatParameters:
        run, parameters = self.run, sat.SatParameters()
        portfolio = self._wants_portfolio()
        if not portfolio or run.aim == Aim.FIRST:
            parameters.merge_text_format(_ONE_WORKER[run.aim])
        parameters.num_workers = run.threads if portfolio else 1
        if portfolio:
            parameters.extra_subsolvers.extend(_FIRST_WORKERS.get(run.aim, []))
        parameters.catch_sigint_signal = False
        parameters.random_seed = (run.seed + self.doubted) % 2**31
        if self.doubted:
            parameters.merge_text_format("symmetry_level: 0 max_presolve_iterations: 1")
        # `_watch` keeps the time, so that we know when an attempt was cut short.
        parameters.max_time_in_seconds = max(0.0, self.deadline - time.monotonic()) + 60
        if run.work is not None:
            left = max(0.0, run.work - self.work)
            parameters.max_deterministic_time = left / _WORK_PER_DETERMINISTIC_SECOND
        return parameters

    def _wants_portfolio(self) -> bool:
        """One worker repeats exactly, and closes a small model sooner than a few mixed ones."""
        run = self.run
        if run.threads == 1 or run.work is not None or run.aim in (Aim.QUICK, Aim.IMPROVE):
            return False
        return run.aim == Aim.DEFAULT or len(self.whole.steps) > _SMALL_MODEL

    def OnSolutionCallback(self) -> None:
        response = self.Response()  # type: ignore[no-untyped-call]
        self.known = min(self.known, self.whole.cost(response.objective_value))
        self.values = self.whole.values(list(response.solution))
        self.run.on_solution(self.values)
        self._stop_at_gap()

    def _raise_bound(self, whole_bound: float) -> None:
        """What CP-SAT concludes while it is being interrupted is not taken as proven."""
        bound = min(self.excluded, self.whole.cost(whole_bound))
        if bound > self.bound and not self.cut_short:
            self.bound = bound
            self.run.on_bound(bound)
            self._stop_at_gap()

    def _stop_at_gap(self) -> None:
        if self.bound >= self.run.cutoff():
            self.wrapper.stop_search()

    def _watch(self) -> None:
        run, spent = self.run, time.monotonic() - self.started
        cutoff = run.cutoff()
        # What a fresh start would save is judged by the share of the open gap that it removes.
        removed = self.known - cutoff
        worthwhile = removed > 0.1 * (cutoff - max(self.bound, 0.0)) or (
            removed > 1e-5 * abs(cutoff) and spent < 2
        )
        # A search by cores climbs from below, and a cutoff saves it next to nothing.
        worthwhile &= run.aim != Aim.COMBINATORIAL_PROOF
        if run.work is None and worthwhile and self.patience < spent < 0.3 * run.seconds:
            self.outdated = True
        if self.outdated or self._must_stop() or self.bound >= cutoff:
            self.cut_short = True
            self.wrapper.stop_search()

    def _must_stop(self) -> bool:
        return self.run.stopped() or time.monotonic() >= self.deadline
