"""Rebuilds each record and has the evaluator price it. It exits with 1 if one does not hold.

`python -m benchmarks.records CASE PLAN.json` first makes a plan the record of its case.
"""

import json
import sys
from pathlib import Path

from benchmarks.planning.cases import all_cases, instance_of
from benchmarks.records import plan_of, record_of
from cellwright.domain.evaluator import evaluate
from cellwright.domain.indexing import index_instance
from cellwright.domain.plan_codec import plan_from_message
from cellwright.files import read_plan

FOLDER = Path(__file__).parent


def main(name=None, plan_file=None):
    cases, wrong = {case.name: case for case in all_cases()}, []
    if name:
        problem = index_instance(instance_of(cases[name]))
        plan = plan_from_message(problem, read_plan(Path(plan_file))[0])
        (FOLDER / f"{name}.json").write_text(json.dumps(record_of(problem, plan)) + "\n")
    print("| Case | Reference | Record |\n|---|---|---|")
    for path in sorted(path for path in FOLDER.glob("*.json") if path.stem in cases):
        case = cases[path.stem]
        problem = index_instance(instance_of(case))
        verdict = evaluate(problem, plan_of(problem, json.loads(path.read_text())))
        print(f"| {case.name} | {case.reference:,.1f} | {verdict.objective:,.1f} |")
        wrong += [case.name] * (not verdict.feasible or verdict.objective >= case.reference)
    return f"no valid plan below the reference: {', '.join(wrong)}" if wrong else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
