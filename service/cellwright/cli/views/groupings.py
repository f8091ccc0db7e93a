"""A grouping in the terminal: the block-diagonal matrix, the cells, the measures, the verdict."""

from collections.abc import Sequence

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.text import Text

from cellwright.cli.views.terminal import console, print_table, say, say_lines, warn
from cellwright.domain.faults import counted
from cellwright.domain.indexing import positions
from cellwright.grouping.problem import Ones
from cellwright.grouping.request import check_request
from cellwright.summaries.groupings import grouping_verdict, measures, names
from cellwright.summaries.text import safe
from cellwright.v1 import grouping_pb2 as pb

_MOST_ROWS, _MOST_CELLS = 80, 60
_LONGEST_LABEL, _TALLEST_LABEL = 28, 12
_OVERVIEW_ROWS = 32


def print_grouping(request: pb.GroupMatrixRequest, result: pb.GroupingResult) -> None:
    if result.cells:
        _print_matrix(request, result.cells)
        say()
        rows = [
            (str(number), names(cell.machines), names(cell.parts))
            for number, cell in enumerate(result.cells[:_MOST_CELLS], 1)
        ]
        print_table([">Cell", "Machines", "Parts"], rows)
        if (hidden := len(result.cells) - len(rows)) > 0:
            say(f"and {counted(hidden, 'more cell')}; --json lists all")
        say()
        say_lines(measures(result))
    for warning in result.warnings:
        warn(warning)
    say_lines(grouping_verdict(request, result))


def _print_matrix(request: pb.GroupMatrixRequest, cells: Sequence[pb.GroupingCell]) -> None:
    matrix = check_request(request).matrix
    machines = [(n, machine) for n, cell in enumerate(cells) for machine in cell.machines]
    parts = [(n, part) for n, cell in enumerate(cells) for part in cell.parts]
    row, column = positions(matrix.machines), positions(matrix.parts)
    ones = matrix.ones[np.ix_([row[m] for _, m in machines], [column[p] for _, p in parts])]
    screen = console()
    margin = min(_LONGEST_LABEL, max(cell_len(safe(machine)) for _, machine in machines))
    room = screen.width - margin - len(cells) - 1
    if len(machines) <= _MOST_ROWS and len(parts) <= room:
        lines = _drawing(ones, machines, parts, margin, 2 if 2 * len(parts) <= room else 1)
    else:
        lines = _overview(ones, min(screen.width, 100))
    for line in lines:
        line.rstrip()
        screen.print(line, soft_wrap=True)


def _drawing(
    ones: Ones,
    machines: Sequence[tuple[int, str]],
    parts: Sequence[tuple[int, str]],
    margin: int,
    width: int,
) -> list[Text]:
    """A mark for each entry, in plain characters. The parts' ids run downwards."""
    gaps = [" " * (j == 0 or parts[j - 1][0] != cell) for j, (cell, _) in enumerate(parts)]
    height = min(_TALLEST_LABEL, max(len(safe(part)) for _, part in parts))
    labels = [_shortened(part, height).rjust(height) for _, part in parts]
    lines = []
    for level in range(height):
        letters = [label[level] if cell_len(label[level]) <= width else "?" for label in labels]
        head = "".join(g + set_cell_size(c, width) for g, c in zip(gaps, letters, strict=True))
        lines.append(Text(" " * margin + head, "dim"))
    for (cell, machine), visits in zip(machines, ones, strict=True):
        line = Text(set_cell_size(_shortened(machine, margin), margin))
        for gap, (home, _), one in zip(gaps, parts, visits, strict=True):
            marks = [(" ", ""), ("x", "bold red"), (".", "dim"), ("#", "green")]
            mark, style = marks[2 * (home == cell) + int(one)]
            line.append(gap + mark.ljust(width), style)
        lines.append(line)
    return [*lines, Text("# a visit within its cell   x an exceptional element   . a void", "dim")]


def _shortened(name: str, length: int) -> str:
    """Ids tend to differ at one end or the other."""
    text = safe(name)
    return text if len(text) <= length else f"{text[: length - 4]}~{text[-3:]}"


def _overview(ones: Ones, width: int) -> list[Text]:
    """The sorted matrix scaled down, denser marks for more ones."""
    tops, lefts = (
        np.unique(np.arange(most) * size // most)
        for size, most in zip(ones.shape, (_OVERVIEW_ROWS, width), strict=True)
    )
    sums = np.add.reduceat(np.add.reduceat(ones, tops, axis=0, dtype=np.int32), lefts, axis=1)
    areas = np.outer(np.diff(tops, append=ones.shape[0]), np.diff(lefts, append=ones.shape[1]))
    shades = np.rint(4 * sums / areas / (sums / areas).max()).astype(int)
    legend = f"{ones.shape[0]:,} machines down, {ones.shape[1]:,} parts across; # has most visits"
    return [*(Text("".join(" .:+#"[n] for n in line)) for line in shades), Text(legend, "dim")]
