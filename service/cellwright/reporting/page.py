"""Fills the templates."""

from functools import cache
from importlib.metadata import version
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from cellwright.domain.faults import refuse
from cellwright.domain.plant import UnitNames
from cellwright.domain.vendors import vendor_locations
from cellwright.reporting import wording
from cellwright.reporting.changes import changes
from cellwright.reporting.charts import operations, studies
from cellwright.reporting.decision import decide
from cellwright.reporting.families import one_home
from cellwright.reporting.faults import request_faults
from cellwright.reporting.floor_figures import floor_figures, report_periods
from cellwright.reporting.floor_plan import MOST_FAMILIES
from cellwright.reporting.loads import machine_loads, worker_loads
from cellwright.reporting.matrix import home_of, matrices
from cellwright.reporting.outside import outside
from cellwright.reporting.overtime import overtime
from cellwright.reporting.savings import outlook
from cellwright.reporting.staffing import staffing
from cellwright.reporting.supply import supply
from cellwright.v1 import result_pb2
from cellwright.v1.check_pb2 import EvaluatePlanResponse
from cellwright.v1.drawing_pb2 import DrawFloorRequest, DrawFloorResponse
from cellwright.v1.report_pb2 import RenderReportRequest


def render_page(request: RenderReportRequest, verdict: EvaluatePlanResponse | None) -> str:
    """`verdict` is the evaluator's on the result's plan, if there is one. The instance is valid."""
    refuse(request_faults(request, verdict))
    decision = decide(request.result, verdict)
    given = {
        name: getattr(request, name) if request.HasField(name) else None
        for name in ("comparison", "stress", "sweep", "diagnosis", "savings")
    }
    names = request.instance.unit_names
    page = _environment().get_template("page.html")
    return page.render(
        instance=request.instance,
        units=UnitNames(names.time, names.money, names.distance),
        vendors=vendor_locations(request.instance),
        result=request.result,
        pinned=bool(request.pins.ListFields()),
        verdict=verdict,
        decision=decision,
        convergence=None if decision.stale else studies.convergence(request),
        sweep_chart=studies.sweep(request.sweep),
        stress_chart=studies.cost_spread(request.stress.cost),
        outlook=outlook(request.savings, names.money),
        **given,
        **(_plan_sections(request, verdict) if verdict else {}),
    )


def render_floor(request: DrawFloorRequest, verdict: EvaluatePlanResponse) -> DrawFloorResponse:
    """`verdict` is the evaluator's on the request's plan. The request is valid."""
    instance, names = request.instance, request.instance.unit_names
    t = list(instance.periods).index(request.period) if request.period else 0
    (drawn,) = floor_figures(
        instance, request.plan, verdict.figures, [t], request.families, request.full_width_pieces
    )
    known = {"instance": instance, "units": UnitNames(names.time, names.money, names.distance)}
    macros: Any = _environment().get_template("floor_figure.html").make_module(known)
    return DrawFloorResponse(
        html=macros.figure(drawn, verdict.violations).strip(),
        css=_environment().get_template("floor.css").render(),
        families=[family for family, _ in drawn.plan.families] if drawn.plan else [],
        full_width_pieces=drawn.full,
    )


def _plan_sections(request: RenderReportRequest, verdict: EvaluatePlanResponse) -> dict[str, Any]:
    instance, plan, figures = request.instance, request.result.plan, verdict.figures
    pieces, machines = supply(instance, plan, figures), machine_loads(figures)
    workers = worker_loads(figures)
    return {
        "changes": changes(instance, plan, figures),
        "floor": floor_figures(instance, plan, figures, report_periods(instance, figures)),
        "matrices": matrices(instance, plan),
        "machine_loads": machines,
        "load_chart": operations.load_spread(machines),
        "supply": pieces,
        "supply_chart": operations.supply(instance.periods, pieces.total),
        "worker_loads": workers,
        "overtime": overtime(instance, machines, workers),
        "one_home": one_home(instance, plan),
        "outside": outside(instance, plan),
        "spent": verdict.costs.investment + verdict.costs.relocation,
        "staffing": staffing(instance, figures),
    }


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        finalize=wording.displayable,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(wording.FILTERS, home_of=home_of)
    environment.globals.update(version=version("cellwright"), pb=result_pb2, TERMS=wording.TERMS)
    environment.globals.update(most_families=MOST_FAMILIES)
    return environment
