"""The library's delays in a new interpreter: its import, its first solve and a warm one.

python -m benchmarks.library
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.latency import tiny_case
from cellwright.files import write_instance

REPEATS = 5

PROGRAM = """
import json, sys, time
marks = [time.perf_counter()]
import cellwright
marks.append(time.perf_counter())
instance = cellwright.read(sys.argv[1])
marks.append(time.perf_counter())
for _ in range(2):
    result = cellwright.solve(instance)
    assert result.HasField("gap") and result.gap <= 1e-6
    marks.append(time.perf_counter())
print(json.dumps([end - start for start, end in zip(marks, marks[1:])]))
"""
STEPS = (
    "import cellwright",
    "the first read, which loads the library",
    "a tiny case proven optimal, with cold solvers",
    "the same again, with warm solvers",
)


def main():
    with tempfile.TemporaryDirectory() as folder:
        write_instance(path := Path(folder, "tiny.json"), tiny_case())
        command = [sys.executable, "-c", PROGRAM, path]
        runs = [json.loads(subprocess.check_output(command)) for _ in range(REPEATS)]
    for step, seconds in zip(STEPS, zip(*runs, strict=True), strict=True):
        middle, slowest = 1000 * median(seconds), 1000 * max(seconds)
        print(f"{step}: median {middle:.1f} ms, slowest {slowest:.1f} ms")


if __name__ == "__main__":
    main()
