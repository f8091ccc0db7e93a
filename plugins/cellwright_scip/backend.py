"""Solves linear models with SCIP, and their linear relaxations with its LP solver."""

import math
import time
from collections.abc import Sequence
from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_LPPARAM, SCIP_PARAMSETTING
from pyscipopt.scip import Expr, ExprCons, Term

from cellwright.formulation.backend import Aim, ModelOutcome, ModelRun, watching
from cellwright.formulation.floating_point import duals_conditioned, solve_conditioned
from cellwright.formulation.linear import LinearModel

_MEMORY_MEGABYTES = 1800


class ScipBackend:
    def solve(self, model: LinearModel, run: ModelRun) -> ModelOutcome:
        return solve_conditioned(self._solve, model, run)

    def duals(self, model: LinearModel, run: ModelRun) -> Sequence[float] | None:
        return duals_conditioned(self._duals, model, run)

    def _solve(self, model: LinearModel, run: ModelRun) -> ModelOutcome:
        deadline = time.monotonic() + run.seconds
        first = _attempt(model, run, deadline, doubting=False)
        if first.bound < math.inf:
            return first
        # No plan can refute this claim once it has ended the solve, so it is made twice.
        second = _attempt(model, run, deadline, doubting=True)
        return second._replace(work=first.work + second.work)

    def _duals(self, model: LinearModel, run: ModelRun) -> Sequence[float] | None:
        lp = pyscipopt.LP()
        infinity, costs = lp.infinity(), model.objective.terms
        lp.addCols(
            [[] for _ in model.variables],
            objs=[costs.get(j, 0.0) for j in range(len(model.variables))],
            lbs=[variable.lower for variable in model.variables],
            ubs=[variable.upper for variable in model.variables],
        )
        lp.addRows(
            [list(row.terms.items()) for row in model.rows],
            lhss=[max(row.lower, -infinity) for row in model.rows],
            rhss=[min(row.upper, infinity) for row in model.rows],
        )
        # This solver cannot be interrupted, but it resumes from its basis.
        lp.setIntParam(SCIP_LPPARAM.LPITLIM, 1000)
        deadline = time.monotonic() + run.seconds
        while time.monotonic() < deadline and not run.stopped():
            lp.solve()
            if lp.isOptimal():
                return list(lp.getDual())
            if lp.getNIterations() < 1000:
                break
        return None


def _attempt(model: LinearModel, run: ModelRun, deadline: float, doubting: bool) -> ModelOutcome:
    scip = pyscipopt.Model()
    try:
        scip.hideOutput()
        columns = _translate(scip, model, run, deadline)
        if columns is None:
            return ModelOutcome(-math.inf, None, False)
        _configure(scip, run)
        if doubting:
            scip.setParam("randomization/permutationseed", 1)
            scip.setParam("randomization/permutevars", True)
            scip.setPresolve(SCIP_PARAMSETTING.FAST)
        scip.setParam("limits/time", min(1e9, max(0.0, deadline - time.monotonic())))
        return _Search(scip, columns, model, run).solve()
    finally:
        scip.freeProb()


def _translate(scip: Any, model: LinearModel, run: ModelRun, deadline: float) -> list[Any] | None:
    costs = model.objective.terms
    columns = []
    for j, (lower, upper, integer, _) in enumerate(model.variables):
        if j % 512 == 0 and (run.stopped() or time.monotonic() > deadline):
            return None
        kind = "C" if not integer else "B" if (lower, upper) == (0, 1) else "I"
        columns.append(scip.addVar(vtype=kind, lb=lower, ub=upper, obj=costs.get(j, 0.0)))
    keys = [Term(column) for column in columns]
    for index, (terms, lower, upper) in enumerate(model.rows):
        if index % 512 == 0 and (run.stopped() or time.monotonic() > deadline):
            return None
        amount = Expr({keys[j]: float(a) for j, a in terms.items()})
        sides = [None if math.isinf(side) else side for side in (lower, upper)]
        scip.addCons(ExprCons(amount, *sides))
    for j in model.branch_first:
        scip.chgVarBranchPriority(columns[j], 1)
    if run.hint:
        start = scip.createPartialSol()
        for j, value in run.hint.items():
            scip.setSolVal(start, columns[j], value)
        scip.addSol(start)
        scip.setParam("heuristics/completesol/maxunknownrate", 1.0)
    return columns


def _configure(scip: Any, run: ModelRun) -> None:
    scip.setParam("misc/catchctrlc", False)
    scip.setParam("limits/memory", _MEMORY_MEGABYTES)
    scip.setParam("randomization/randomseedshift", run.seed % 2**31)
    scip.setParam("misc/usesymmetry", 0)  # Its handling of symmetry can crash the process.
    if run.precise:
        scip.setParam("numerics/feastol", 1e-9)
    if run.aim == Aim.DEFAULT:
        return
    # On these models, nodes raise the bound faster than further cuts and restarts do.
    scip.setParam("separating/maxroundsroot", 5)
    scip.setParam("separating/maxrounds", 0)
    scip.setParam("presolving/maxrestarts", 0)
    scip.setParam("estimation/restarts/restartpolicy", "n")
    if run.aim != Aim.FIRST:
        scip.setHeuristics(SCIP_PARAMSETTING.FAST)
    if run.aim == Aim.FIRST:
        scip.setParam("limits/bestsol", 1)
        scip.setSeparating(SCIP_PARAMSETTING.OFF)
    elif run.aim in (Aim.QUICK, Aim.IMPROVE):
        scip.setPresolve(SCIP_PARAMSETTING.FAST)
    elif run.aim == Aim.BOUND:
        scip.setParam("separating/maxroundsroot", 25)
        scip.setParam("branching/relpscost/maxreliable", 1)
        scip.setParam("branching/relpscost/inititer", 30)
        scip.setParam("nodeselection/bfs/stdpriority", 10**6)
        scip.setParam("nodeselection/bfs/maxplungedepth", 0)
        scip.setHeuristics(SCIP_PARAMSETTING.OFF)


class _Search(pyscipopt.Eventhdlr):  # type: ignore[misc]
    """Reports solutions and bounds, takes in cutoffs, and counts work, all from SCIP's events."""

    def __init__(self, scip: Any, columns: list[Any], model: LinearModel, run: ModelRun) -> None:
        self.scip, self.columns, self.run = scip, columns, run
        self.size = len(model.rows) + len(model.variables)
        self.bound, self.cutoff, self.best = -math.inf, math.inf, math.inf
        self.values: list[float] | None = None
        self.failure: BaseException | None = None
        self.over = False

    def solve(self) -> ModelOutcome:
        scip = self.scip
        scip.includeEventhdlr(self, "cellwright", "links SCIP to the solve")
        self._take_cutoff()
        with watching(lambda: self._interrupt() if self.run.stopped() else None):
            scip.optimizeNogil()
        self.over = True
        if self.failure:
            raise self.failure
        self._report_solution()
        status = scip.getStatus()
        self._raise_bound(math.inf if status == "infeasible" else scip.getDualbound())
        finished = status in ("optimal", "infeasible") or self.bound >= self.run.cutoff()
        return ModelOutcome(self.bound, self.values, finished, self._work())

    def eventinit(self) -> None:
        events = SCIP_EVENTTYPE
        for kind in (events.BESTSOLFOUND, events.LPSOLVED, events.NODESOLVED):
            self.scip.catchEvent(kind, self)
        self.scip.catchEvent(events.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: Any) -> None:
        if self.over:
            return
        try:
            kind = event.getType()
            if kind == SCIP_EVENTTYPE.BESTSOLFOUND:
                self._report_solution()
            elif self.scip.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
                # While SCIP clears its tree, as for a restart, its bound rises with no reason.
                # So this event counts only for the root's cuts, and no event for a full proof.
                early = kind != SCIP_EVENTTYPE.DUALBOUNDIMPROVED or self._at_root()
                bound = self.scip.getDualbound()
                if early and bound < min(self.best, self.cutoff, self.scip.infinity()):
                    self._raise_bound(bound)
                if kind & SCIP_EVENTTYPE.NODESOLVED:
                    self._take_cutoff()
                spent = self.run.work is not None and self._work() >= self.run.work
                if spent or self.bound >= self.run.cutoff():
                    self._interrupt()
        except BaseException as failure:  # It cannot travel through SCIP's C frames.
            self.failure = failure
            self._interrupt()

    def _at_root(self) -> bool:
        return bool(self.scip.getNNodes() <= 1 and not self.scip.getNChildren())

    def _interrupt(self) -> None:
        stages = pyscipopt.SCIP_STAGE
        if self.scip.getStage() in (stages.PRESOLVING, stages.SOLVING):
            self.scip.interruptSolve()

    def _take_cutoff(self) -> None:
        if (cutoff := self.run.cutoff()) < min(self.cutoff, self.best):
            self.cutoff = cutoff
            self.scip.setObjlimit(cutoff)

    def _report_solution(self) -> None:
        if not self.scip.getNSols():
            return
        solution = self.scip.getBestSol()
        if (cost := self.scip.getSolObjVal(solution)) < self.best:
            self.best = cost
            self.values = [self.scip.getSolVal(solution, column) for column in self.columns]
            self.run.on_solution(self.values)

    def _raise_bound(self, bound: float) -> None:
        if abs(bound) >= self.scip.infinity():
            bound = math.copysign(math.inf, bound)
        if (bound := min(bound, self.cutoff)) > self.bound:
            self.bound = bound
            if bound < math.inf:  # That claim waits to be repeated.
                self.run.on_bound(bound)

    def _work(self) -> float:
        """SCIP has no deterministic clock; pivots and nodes, weighted by size, stand in for one."""
        scip, pivots = self.scip, 0
        if scip.getStage() >= pyscipopt.SCIP_STAGE.SOLVING and scip.getNTotalNodes():
            pivots = scip.getNLPIterations() + scip.getNStrongbranchLPIterations()
        steps = pivots + 10 * scip.getNTotalNodes()
        return float(5e-5 * self.size + steps * (5e-5 + 3e-8 * self.size))
