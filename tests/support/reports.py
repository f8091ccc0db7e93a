"""Draws reports through the RPC's handler, and reads them back as text."""

import re
from html import unescape

from google.protobuf import json_format

from cellwright.server.call import Call, SharedState
from cellwright.server.handlers.report import render_report
from cellwright.solving.engine import Engine
from cellwright.v1.report_pb2 import RenderReportRequest
from tests.support.small_shop import PLAN, SHOP

# Cells 23, machines 60, salaries 140, operating 62, setup 15, assignment 3, carrying 18 + 6,
# relocation 7 + 32, staffing 9 + 8, training 17, holding 2, buying 48.
COST = 450
RESULT = {
    "status": "STATUS_FEASIBLE",
    "stop_reason": "STOP_REASON_TIME_LIMIT",
    "solve_seconds": 2,
    "objective": COST,
    "bound": 400,
    "plan": PLAN,
}
_HISTORY = [
    {"elapsed_seconds": 0.1, "bound": 100},
    {"elapsed_seconds": 0.5, "objective": 700, "bound": 300},
    {"elapsed_seconds": 2, "objective": COST, "bound": 400},
]
TRACED = {**RESULT, "history": _HISTORY}


def _estimate(value, spread):
    return {"value": value, "low": value - spread, "high": value + spread}


# fmt: off
STUDIES = {
    "comparison": {
        "current": {"feasible": True, "objective": 500, "costs": {"salary": 210, "setup": 5}},
        "proposed": {"feasible": True, "objective": COST, "costs": {"salary": 140, "setup": 15}},
        "saving": 50, "savings": {"salary": 70, "setup": -10},
        "periods": [{"period": "T1",
                     "machine_moves": [{"machine": "Saw", "origin": "L2", "destination": "L1",
                                        "count": 1}],
                     "route_changes": [{"part": "P", "current": "R2", "proposed": "R1"}]}],
    },
    "stress": {
        "draws": 1000, "overload_chance": _estimate(0.25, 0.02), "fill_rate": _estimate(0.9, 0.01),
        "overloads": [{"machine": "Saw", "cell": "A", "period": "T1", "worst_excess": 7,
                       "chance": _estimate(0.25, 0.02)}],
        "part_fill_rates": [{"part": "P", "fill_rate": _estimate(0.9, 0.01)}],
        "cost": {"planned": COST, "mean": _estimate(455, 1), "p95": _estimate(470, 2),
                 "min": 440, "max": 480, "histogram": [100, 500, 300, 100]},
    },
    "sweep": {"points": [
        {"budget_fraction": 0, "status": "STATUS_OPTIMAL", "objective": COST, "bound": COST,
         "price": 0, "overload_bound": 0.6},
        {"budget_fraction": 0.5, "status": "STATUS_FEASIBLE", "objective": 500, "bound": 475,
         "gap": 0.05, "price": 50, "overload_bound": 0.2},
        {"budget_fraction": 1, "status": "STATUS_INFEASIBLE"},
    ]},
}
# fmt: on


def request_of(instance=SHOP, result=RESULT, **fields):
    data = {"instance": instance, "result": result, **fields}
    return json_format.ParseDict(data, RenderReportRequest())


def draw(request):
    return render_report(request, Call(SharedState(Engine()), "RenderReport")).html


def page(instance=SHOP, result=RESULT, **fields):
    return draw(request_of(instance, result, **fields))


def text_of(html, section):
    """A section's words, with single spaces between its blocks."""
    (inner,) = re.findall(rf'<section id="{section}">(.*?)</section>', html, re.DOTALL)
    words = re.sub(r"<[^>]*>", " ", re.sub(r"</?(bdi|b|s|code)\b[^>]*>", "", inner))
    return " ".join(unescape(words).split())


def sections_of(html):
    return re.findall(r'<section id="(\w+)">', html)


def wide_plant(parts, machines, cells, periods):
    """An instance and a valid plan of any size, in which all machines shift a cell each period."""
    names = [f"M{m}" for m in range(machines)]
    paths = [[(p * 7 + step * (1 + p % 11)) % machines for step in range(4)] for p in range(parts)]
    instance = {
        "periods": [f"T{t}" for t in range(periods)],
        "cells": [{"id": f"C{c}"} for c in range(cells)],
        "machines": [{"id": name, "capacity": [20 * parts], "fixed_cost": [1]} for name in names],
        "parts": [
            {"id": f"P{p}", "demand": [1 + p % 5], "routes": [{"id": "R", "operations": steps}]}
            for p, path in enumerate(paths)
            for steps in [[{"options": [{"machine": names[m], "unit_time": 1}]} for m in path]]
        ],
    }

    def period(t):
        homes = [f"C{(m * cells // machines + t) % cells}" for m in range(machines)]
        floor = [
            {"cell": c, "machines": {n: 1 for n, at in zip(names, homes, strict=True) if at == c}}
            for c in sorted(set(homes))
        ]
        lots = [
            {"part": f"P{p}", "route": "R", "quantity": 1 + p % 5}
            | {"steps": [{"machine": names[m], "cell": homes[m]} for m in path]}
            for p, path in enumerate(paths)
        ]
        return {"cells": floor, "lots": lots}

    return instance, {"plan": {"periods": [period(t) for t in range(periods)]}}
