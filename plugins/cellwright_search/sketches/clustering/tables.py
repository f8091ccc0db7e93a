"""Lays the aggregate out for the clustering, from the tables that its shop has already."""

from typing import Any

import numpy as np

from cellwright_jit.records import Array, dtype
from cellwright_search.cost_scale import typical_cost
from cellwright_search.packing import Packing
from cellwright_search.parameters.sketches import CLUSTERING
from cellwright_search.shop import ENDLESS, NONE
from cellwright_search.shop.terms import User
from cellwright_search.sketches.clustering.records import (
    Choice,
    Item,
    MachineTerms,
    SiteTerms,
    SpotTerms,
)


def _table(record: type, shape: Any, **columns: Any) -> Array:
    table = np.zeros(shape, dtype(record))
    for name, values in columns.items():
        table[name] = values
    return table


class ClusteringTables:
    """It knows no least loads or robust margins; the aggregate's own search adds them."""

    def __init__(self, packing: Packing) -> None:
        self.packing, tables = packing, packing.tables
        self.machines, self.kinds = tables["machines"], tables["kinds"][0]
        self.first_slots = np.array(packing.first_slot[:-1])
        self.first_steps = np.array(packing.first_step)[self.first_slots]
        demand, parts, needs = (
            tables["needs"]["demand"][0],
            tables["part_terms"],
            tables["needs"][0],
        )
        self.items = _table(
            Item,
            len(demand),
            first_route=needs["first_route"],
            end_route=needs["end_route"],
            first_step=self.first_steps,
            inter_rate=demand * parts["inter_cost"],
            intra_rate=demand * parts["intra_cost"],
        )
        self.choices, self.ways = self._choices(demand)
        """`ways` has each choice's way in the shop."""
        kinds = self.kinds[: self.machines]
        handling = np.median(self.items["inter_rate"]) * np.mean(packing.problem.distance)
        unit = np.median(kinds["fixed_cost"] + kinds["gain_cost"])
        self.scale = float(max(handling, CLUSTERING.unit_scale * unit)) or typical_cost(packing)
        """What a move between cells typically costs, or a step's share of a unit."""
        self.unit_price = max(float(unit), CLUSTERING.unit_moves * self.scale)
        """What room for a unit is typically worth."""

    def _choices(self, demand: Array) -> tuple[Array, Array]:
        tables, kinds, ways = self.packing.tables, self.kinds, self.packing.tables["ways"]
        quantity, options = np.zeros(len(ways)), tables["options"]
        for (p, _), route in self.packing.route_index.items():
            first, end = self.packing.routes[route]
            span = tables["operations"][first:end]
            quantity[options["first"][span["first"][0]] : options["end"][span["end"][-1] - 1]] = (
                demand[p]
            )
        cost = ways["lot_cost"] + ways["piece_cost"] * quantity
        attended = ways["setup_time"] + ways["attended_time"] * quantity
        cost += np.where(
            ways["worker"] == NONE, 0, kinds["overtime_cost"][ways["worker"]] * attended
        )
        # A training is shared by the steps that could use it, of which some will.
        paired = np.flatnonzero(ways["pair"] != NONE)
        pairs = ways["pair"][paired]
        sharers = np.maximum(1, CLUSTERING.trained_share * np.bincount(pairs)[pairs])
        cost[paired] += tables["training_cost"][pairs] / sharers
        best = np.array([first + cost[first:end].argmin() for first, end in self.packing.options])
        machine = ways["machine"][best]
        time = (ways["setup_time"] + ways["unit_time"] * quantity)[best]
        usable = np.minimum(kinds["capacity"], kinds["regular_time"] * CLUSTERING.fill)[machine]
        usable = np.where(usable > 0, usable, kinds["capacity"][machine])
        units = np.divide(time, usable, out=np.ones(len(best)), where=usable > 0)
        return _table(Choice, len(best), machine=machine, units=units, cost=cost[best]), best

    def contents(self, cell_at: Array) -> dict[str, Any]:
        """Of a `Floor`'s fields that are only read, with these cells on the locations."""
        tables, machines, problem = self.packing.tables, self.machines, self.packing.problem
        kinds, terms = self.kinds[:machines], tables["resource_terms"][:machines]
        sites = np.flatnonzero(cell_at[: len(problem.locations)] != NONE)
        cells, distance = (
            tables["cell_terms"][0, cell_at[sites]],
            tables["distance"][np.ix_(sites, sites)],
        )
        users = tables["users"][: kinds["end_user"][-1]]
        own = np.isin(users["slot"], self.first_slots)
        ends = np.concatenate(([0], own.cumsum()))
        items = np.array(self.packing.slot_part)[users["slot"][own]]
        initial = [[m.initial.get(site, 0) for site in sites.tolist()] for m in problem.machines]
        travel = kinds["move_cost"] * distance.mean() / 2
        return {
            "item_count": len(self.items),
            "machines": machines,
            "sites": len(sites),
            "filler_cost": np.quantile(kinds["fixed_cost"], CLUSTERING.filler_quantile),
            "typical_area": tables["area_step"],
            "budget": tables["budget"],
            "budget_step": tables["budget_step"],
            "distance": np.ascontiguousarray(distance + distance.T) / 2,
            "items": self.items,
            "usable_routes": tables["usable_routes"],
            "routes": tables["routes"],
            "operations": tables["operations"],
            "choices": self.choices,
            "users": _table(
                User, len(items), slot=items, route=users["route"][own], step=users["step"][own]
            ),
            "machine_terms": _table(
                MachineTerms,
                machines,
                unit_cost=kinds["fixed_cost"],
                gain_cost=kinds["gain_cost"] + travel,
                loss_cost=kinds["loss_cost"] + travel,
                first_user=ends[kinds["first_user"]],
                end_user=ends[kinds["end_user"]],
                **{name: terms[name] for name in ("area", "purchase_cost", "owned")},
                **{name: kinds[name] for name in ("fewest", "most")},
            ),
            "spot_terms": _table(
                SpotTerms,
                (machines, len(sites)),
                initial=initial,
                allowed=tables["most_units"][:machines, sites] > 0,
            ),
            "site_terms": _table(
                SiteTerms,
                len(sites),
                fewest=cells["min_machines"],
                most=cells["max_machines"],
                area=np.minimum(tables["site_areas"][sites], ENDLESS),
                opening_cost=np.where(cells["required"], -1, cells["fixed_cost"]),
            ),
        }
