"""Which models an exact plugin builds and solves, and in what order."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from random import Random

from cellwright.domain.features import Feature
from cellwright.domain.plan import Plan
from cellwright.domain.problem import Problem
from cellwright.exact import tuning
from cellwright.exact.bounding import Relaxations
from cellwright.exact.bounds.kernels import Kernels
from cellwright.exact.bounds.pooling import POOLING, pooled, pooled_cost, pooled_form
from cellwright.exact.bounds.quick import QUICK_BOUND, QuickBound, quick_bound
from cellwright.exact.construction import CONSTRUCTION, floor_problem, starting_scopes
from cellwright.exact.enumeration.proof import (
    ENUMERATION,
    enumeration_effort,
    prove_by_enumeration,
    prove_by_shortlists,
    takes_shortlists,
)
from cellwright.exact.feasibility import build_feasibility
from cellwright.exact.neighbourhoods import NEIGHBOURHOODS, NeighbourhoodSearch
from cellwright.exact.session import Over, Session
from cellwright.exact.sizing import affordable, estimated_rows, is_small
from cellwright.exact.stall import Stall
from cellwright.exact.whole_model import solve_whole
from cellwright.formulation.backend import Aim, Backend
from cellwright.formulation.build import PLAIN, TIGHTENINGS, build
from cellwright.formulation.decoding import decode
from cellwright.formulation.facts import Facts
from cellwright.formulation.scope import Scope
from cellwright.plugin import Channel, Limits


def solve_exactly(
    problem: Problem,
    limits: Limits,
    channel: Channel,
    backend: Backend,
    kernels: Callable[[], Kernels] | None = None,
) -> None:
    """Without `kernels`, large problems get only the bounds that need nothing compiled."""
    session = Session(problem, limits, channel, backend)
    frozen = problem.pins.frozen
    if len(frozen) == len(problem.periods) and session.offer(Plan(frozen)):
        session.prove("the frozen plan", session.objective)
        return
    with suppress(Over):
        quick = quick_bound(problem, session.check) if session.may_use(QUICK_BOUND) else None
        session.prove(QUICK_BOUND.name, quick.value if quick else 0.0)
        if hint := channel.hint():
            session.offer(hint)
        for tightening in TIGHTENINGS:
            session.may_use(tightening)
        if limits.alone and session.left < tuning.KERNELS_ALONE_FROM:
            kernels = None
        rows = estimated_rows(problem)
        solve = _solve_small if rows <= tuning.SMALL_ROWS else _solve_large
        solve(session, quick, Relaxations(session, quick, kernels), rows)


def _is_enumerable(session: Session) -> bool:
    if len(session.problem.locations) == 1:
        return False  # The model of its only layout is the whole model.
    return tuning.ENUMERATION_PASSES * enumeration_effort(session.problem) <= session.left


def _enumerate(session: Session, facts: Facts, rows: int) -> None:
    problem = facts.problem
    if not _is_enumerable(session) or not session.may_use(ENUMERATION):
        return
    batched = any(p.inter_cell.batch_size * p.intra_cell.batch_size > 1 for p in problem.parts)
    # Its bounds see little of setups, batches, least loads, idle machines and overtime.
    blind = bool(problem.features & {Feature.NO_IDLE_MACHINES, Feature.OVERTIME})
    blind |= batched or _has_setups_or_least_loads(problem)
    if blind and rows <= tuning.SMALL_ROWS:
        solve_whole(session, facts, tuning.BEFORE_ENUMERATION.of(session.left))
    doubtful = blind or rows <= tuning.TINY_ROWS
    effort = tuning.DOUBTFUL_ENUMERATION if doubtful else tuning.ENUMERATION
    session.check()
    prove_by_enumeration(session, facts, effort.of(session.left))


def _has_setups_or_least_loads(problem: Problem) -> bool:
    setups = any(option.setup_cost for option in problem.options())
    return (setups and len(problem.periods) > 1) or any(m.min_load for m in problem.machines)


def _solve_small(
    session: Session, quick: QuickBound | None, relaxations: Relaxations, rows: int
) -> None:
    """A proof is likely: spend little on bounds that it would make needless."""
    facts = Facts(session.problem, session.check)
    _enumerate(session, facts, rows)
    if rows > tuning.TINY_ROWS:
        _bound_by_pooling(session, tuning.EARLY_POOLING.of(session.left), math.inf)
        relaxations.raise_bound(tuning.EARLY_RELAXATIONS.of(session.left))
    if rows > tuning.TINY_ROWS and session.limits.alone:
        _construct(session, facts, quick)
        _polish(session, facts, tuning.EARLY_POLISH.of(session.left), tuning.EARLY_POLISH_PATIENCE)
    solve_whole(session, facts)


def _solve_large(
    session: Session, quick: QuickBound | None, relaxations: Relaxations, rows: int
) -> None:
    """A proof is unlikely: get the bounds that are to be had, then help with the plans."""
    problem, alone, threads = session.problem, session.limits.alone, session.limits.threads
    facts = cache(partial(Facts, problem, session.check))  # Seconds at 2,000 parts, if needed.
    if _is_enumerable(session):
        relaxations.assign(tuning.EARLY_ASSIGNMENT.of(session.left))
        _enumerate(session, facts(), rows)
    whole = session.left
    if alone:
        _construct(session, facts(), quick)
    relaxations.raise_bound((tuning.RELAXATIONS_ALONE if alone else tuning.RELAXATIONS).of(whole))
    if alone and relaxations.assignments and affordable(rows, session.left):
        _solve_scope(session, facts(), relaxations.assignments.scope())
    partitions = relaxations.cells and relaxations.cells.partitions
    if partitions and takes_shortlists(problem) and session.may_use(ENUMERATION):
        prove_by_shortlists(session, facts(), tuning.SHORTLISTED.of(whole), partitions)
    outdone = cache(partial(_outdoes_linear_models, session))
    small = estimated_rows(problem, pooled=True) <= tuning.POOLING_ROWS
    if (small or not relaxations.has_kernels) and not outdone():
        _bound_by_pooling(session, tuning.POOLING.of(whole), tuning.POOLING_PATIENCE.of(whole))
    if not session.best or (
        affordable(tuning.WHOLE_MODEL_HEADROOM * rows, session.left, threads)
        and (_is_near_proof(session) or not outdone())
    ):
        if alone:
            _polish(session, facts(), tuning.POLISH.of(session.left), tuning.POLISH_PATIENCE)
        if affordable(rows, session.left if session.best or not alone else math.inf, threads):
            urgent = not session.best or _is_near_proof(session)
            patience = math.inf if urgent else tuning.WHOLE_MODEL_PATIENCE.of(whole)
            solve_whole(session, facts(), math.inf, patience)
    if alone or (problem.workers and rows <= tuning.LARGEST_ROWS):
        patience = math.inf if alone else tuning.LAST_POLISH_PATIENCE.of(whole)
        _polish(session, facts(), math.inf, patience)


def _is_near_proof(session: Session) -> bool:
    return session.bound > tuning.NEAR_PROOF * session.objective


def _outdoes_linear_models(session: Session) -> bool:
    """Their relaxations spread each machine over the cells, and so see no more than pooling."""
    best = session.best
    if not best or not POOLING.applies_to(session.problem):
        return False
    return session.bound >= pooled_cost(session.problem, best.plan)


def _construct(session: Session, facts: Facts, quick: QuickBound | None) -> None:
    rows = int(tuning.CONSTRUCTION_ROW_SHARE * estimated_rows(facts.problem, pooled=True))
    if session.best or not quick or not affordable(rows, session.left):
        return
    if not session.may_use(CONSTRUCTION):
        return
    _solve_scopes(session, facts, starting_scopes(facts, quick))
    if not session.best:
        # Homes that are chosen for their flows know nothing of pins or of a budget.
        draft = build_feasibility(Facts(floor_problem(facts.problem, quick), session.check))
        effort = tuning.CONSTRUCTION.of(session.left)
        if (values := session.solve(draft.model, Aim.FIRST, effort).values) is not None:
            _solve_scopes(session, facts, starting_scopes(facts, quick, decode(draft, values)))


def _solve_scopes(session: Session, facts: Facts, scopes: Iterable[Scope]) -> None:
    for scope in scopes:
        _solve_scope(session, facts, scope)
        if session.best:
            return


def _solve_scope(session: Session, facts: Facts, scope: Scope) -> None:
    draft = build(facts, PLAIN, scope)
    solve = partial(session.solve, draft.model, decoder=partial(decode, draft))
    first = solve(Aim.FIRST, tuning.CONSTRUCTION.of(session.left)).values
    if first and session.best:
        effort = tuning.CONSTRUCTION_POLISH.of(session.left)
        solve(Aim.IMPROVE, effort, hint=dict(enumerate(first)))


def _bound_by_pooling(session: Session, effort: float, patience: float) -> None:
    problem = session.problem
    if len(problem.locations) == 1 and is_small(problem):
        return
    if not affordable(estimated_rows(problem, pooled=True), effort) or not session.may_use(POOLING):
        return
    draft = build(Facts(pooled(problem), session.check), pooled_form(problem))
    stall = Stall(session, patience + len(draft.model.rows) / tuning.POOLING_ROWS_PER_SECOND)

    def on_bound(bound: float) -> None:
        session.prove(POOLING.name, bound)
        stall.note(session.bound)

    session.solve(draft.model, Aim.BOUND, effort, on_bound=on_bound, stopped=stall)


def _polish(session: Session, facts: Facts, effort: float, patience: float) -> None:
    """Large neighbourhood search on the best plan, whoever found it, for as long as that pays."""
    if not session.best or not session.may_use(NEIGHBOURHOODS):
        return
    search = NeighbourhoodSearch(facts, session.backend, Random(session.limits.seed))
    end, stall, progress = session.spent + effort, Stall(session, patience), 1.0
    while (best := session.best) and session.spent < end and not stall():
        session.check()
        work = None if session.limits.work is None else session.left
        better, spent = search.step(best, session.seconds_left, work, session.channel.stopped)
        session.count(spent)
        if better and better.objective < (objective := session.objective):
            session.offer(better.plan)
            progress *= objective / (better.objective or objective)
            stall.note(progress)
