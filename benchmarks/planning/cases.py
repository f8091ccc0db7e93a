"""The benchmark's cases, in groups that share a target and a time limit."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks import generator
from cellwright.domain.json_codec import parse_json
from cellwright.files import read_instance
from cellwright.v1.instance_pb2 import Instance

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"

MADE = {
    "made-ladder-60x42x4x2": 10,
    "made-plant-100x30x5x6": 30,
    "made-real-100x30x5x6": 30,
    "made-plant-300x60x8x12": 60,
    "made-plant-2000x150x12x12": 60,
}
"""From the generator, with their time limits."""
OUR_BEST = {
    "ladder-36x24x3x2": 8231.10,
    "ladder-42x28x3x2": 8606.20,
    "ladder-54x36x4x2": 12615.15,
    "ladder-60x42x4x2": 13717.75,
    "ladder-600x120x10x6": 565255.15,
    "plant-50x20x4x4": 462115.17,
    "shop-log": 448197.80,
}
"""The best costs of any of our runs, where the value beside the case is higher or there is none."""


class Case(NamedTuple):
    name: str
    group: str
    seconds: float
    path: Path | None
    reference: float | None
    """The optimum, or the best cost known."""


def instance_from(data):
    return parse_json(json.dumps(data).encode(), Instance)


def made_data(name):
    _, kind, sizes = name.split("-")
    return generator.KINDS[kind](*map(int, sizes.split("x")))


@cache
def instance_of(case):
    return read_instance(case.path) if case.path else instance_from(made_data(case.name))


def all_cases():
    """Without the reference data beside the checkout, only the examples and the generated ones."""
    cases = [Case(name, "made", seconds, None, None) for name, seconds in MADE.items()]
    if not SHARED.is_dir():
        print(f"{SHARED} is absent, so only the examples and the generated cases are run.")
        paths = sorted((ROOT / "examples").glob("*.json"))
        crisp = (p for p in paths if "fuzzy" not in p.stem and p.stem != "job-shop")
        return [Case(p.stem, "papers", 30, p, None) for p in crisp] + cases
    for folder in ("cases", "plants", "outside"):
        for key, values in json.loads((SHARED / folder / "expected.json").read_text()).items():
            if "level" not in values:
                path = SHARED / folder / f"{key}.json"
                reference = OUR_BEST.get(path.stem, values.get("optimum", values.get("best_known")))
                cases.append(Case(path.stem, *_group(path, values), path, reference))
    return sorted(cases, key=lambda case: (case.group, len(case.name), case.name))


def _group(path, values):
    folder, size = path.parent.name, path.stat().st_size
    if path.parents[1].name == "outside":
        return folder, 10
    if folder == "plants":
        return "large plants", 30 if size < 2e5 else 60
    if folder == "ladder":
        return ("large", 120) if size > 1e6 else ("ladder", 10)
    if "naive" in values:
        return "plants", 60
    return "mixed" if folder == "mixed" else "papers", 30
