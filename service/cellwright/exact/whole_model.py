"""Solves the model of the whole problem, in the form that its structure favours."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from cellwright.domain.plant import Machine, Overtime, Worker
from cellwright.exact import tuning
from cellwright.exact.feasibility import FEASIBILITY_MODEL, build_feasibility
from cellwright.exact.intervals import INTERVAL_LOTS, build_with_intervals, interval_parts
from cellwright.exact.session import Session
from cellwright.exact.stall import Stall
from cellwright.formulation.backend import Aim, ModelOutcome
from cellwright.formulation.build import STRONG, build
from cellwright.formulation.decoding import decode, hint_from
from cellwright.formulation.draft import Draft
from cellwright.formulation.facts import Facts

_METHOD = "the whole model"


def solve_whole(
    session: Session, facts: Facts, effort: float = math.inf, patience: float = math.inf
) -> None:
    """It gives up when the bound has stood still for `patience`."""
    end = session.spent + min(effort, session.left)
    if session.best is None and session.may_use(FEASIBILITY_MODEL):
        _find_any_plan(session, facts, tuning.FIRST_PLAN.of(end - session.spent))
        session.check()
    parts = interval_parts(facts)
    if parts and session.may_use(INTERVAL_LOTS):
        draft = build_with_intervals(facts, parts)
        if not _close(session, INTERVAL_LOTS.name, draft, end, patience).finished:
            return
        session.check()
        if facts.problem.rules.forbid_idle_machines:
            _plan_without_waiver(session, build_with_intervals(facts, parts, waiver=False), end)
    session.check()
    draft = build(facts, STRONG)
    if _close(session, _METHOD, draft, end, patience).finished:
        # The model is solved, yet the gap is open: rounding let in a plan that is not valid, or
        # made a valid one look cheaper than it is.
        _solve(session, _METHOD, draft, Aim.PROOF, end, patience, precise=True)
        for margin in tuning.LOAD_MARGINS:
            _plan_with_margin(session, margin, end)


def _find_any_plan(session: Session, facts: Facts, effort: float) -> None:
    """Costs only lead a solver astray when the question is whether there is a plan at all."""
    draft = build_feasibility(facts)
    outcome = session.solve(
        draft.model,
        Aim.DEFAULT,
        effort,
        decoder=partial(decode, draft),
        cutoff=lambda: math.inf,
        stopped=lambda: session.best is not None,
    )
    if outcome.bound == math.inf:
        session.prove(FEASIBILITY_MODEL.name, math.inf)


def _plan_without_waiver(session: Session, draft: Draft, end: float) -> None:
    """The optimum took the waiver, yet a plan that does not may cost the same, or little more."""
    aim = Aim.COMBINATORIAL_PROOF if _is_combinatorial(draft) else Aim.PROOF
    effort = tuning.FIRST_PLAN.of(end - session.spent)
    session.solve(draft.model, aim, effort, decoder=partial(decode, draft))


def _plan_with_margin(session: Session, margin: float, end: float) -> None:
    """If a load misses its limit by less than a solver can see, keep clear of all limits."""
    session.check()
    problem = session.problem

    def drawn_in(kind: Machine | Worker) -> dict[str, Any]:
        capacity = tuple(time * (1 - margin) for time in kind.capacity)
        return {"capacity": capacity, "min_load": kind.min_load * (1 + margin)}

    def shorter(overtime: Mapping[int, Overtime]) -> dict[int, Overtime]:
        return {
            index: terms._replace(limit=tuple(time * (1 - margin) for time in terms.limit))
            for index, terms in overtime.items()
        }

    narrower = replace(
        problem,
        machines=tuple(machine._replace(**drawn_in(machine)) for machine in problem.machines),
        workers=tuple(worker._replace(**drawn_in(worker)) for worker in problem.workers),
        machine_overtime=shorter(problem.machine_overtime),
        worker_overtime=shorter(problem.worker_overtime),
        areas={m: area * (1 + margin) for m, area in problem.areas.items()},
        investment_budget=problem.investment_budget and problem.investment_budget * (1 - margin),
    )
    draft = build(Facts(narrower, session.check), STRONG)
    decoder = partial(decode, draft)
    session.solve(draft.model, Aim.PROOF, end - session.spent, decoder=decoder, precise=True)


def _close(
    session: Session, method: str, draft: Draft, end: float, patience: float
) -> ModelOutcome:
    if _is_combinatorial(draft):
        switch = session.spent + tuning.CORE_SEARCH.of(end - session.spent)
        outcome = _solve(session, method, draft, Aim.COMBINATORIAL_PROOF, switch, patience)
        if outcome.finished:
            return outcome
    return _solve(session, method, draft, Aim.PROOF, end, patience)


def _is_combinatorial(draft: Draft) -> bool:
    """No load binds and no quantity is open, so costs come from choices and small counts."""
    variables = draft.model.variables
    wide = sum(variable.upper - variable.lower > tuning.NARROW_RANGE for variable in variables)
    return not draft.capacity_rows and wide <= tuning.MOST_WIDE_SHARE * len(variables)


def _solve(
    session: Session,
    method: str,
    draft: Draft,
    aim: Aim,
    end: float,
    patience: float,
    precise: bool = False,
) -> ModelOutcome:
    stall = Stall(session, patience)

    def on_bound(bound: float) -> None:
        session.prove(method, bound)
        stall.note(session.bound)

    # An incumbent lies above the cutoff, and so helps less than a plan for similar data may.
    start = session.channel.hint()
    return session.solve(
        draft.model,
        aim,
        end - session.spent,
        decoder=partial(decode, draft),
        on_bound=on_bound,
        stopped=stall,
        hint=hint_from(draft, start) if start else None,
        precise=precise,
    )
