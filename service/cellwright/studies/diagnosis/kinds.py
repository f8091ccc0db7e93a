"""Makes limits of each kind from a field's path, such as ("machines", 2, "units").

In a text, {n} stands for a number and {s} for the plural's ending.
"""

import math
from collections.abc import Iterator
from typing import Any

from cellwright.domain.crisp import exact
from cellwright.studies.diagnosis.limit import Limit, PinnedInstance

Path = tuple[Any, ...]


def _owner(case: PinnedInstance, path: Path) -> Any:
    """The message that has the path's last field."""
    owner: Any = case.pins if path[0] == "pins" else case.instance
    for name in path[1 if path[0] == "pins" else 0 : -1]:
        owner = owner[name] if isinstance(name, int) else getattr(owner, name)
    return owner


def field_of(path: Path) -> str:
    named = path if path[0] == "pins" else ("instance", *path)
    return "".join(f"[{n}]" if isinstance(n, int) else f".{n}" for n in named)[1:]


def words(who: str, template: str, number: float) -> str:
    ending = "" if number == 1 else "s"
    return f"{who} {template.replace('{n}', f'{number:.10g}', 1).replace('{s}', ending)}"


def resolution(limit: float) -> float:
    """Four significant digits, or a whole unit if that is finer and at most seven."""
    magnitude = math.floor(math.log10(limit))
    return float(f"1e{max(magnitude - 6, min(0, magnitude - 3))}")


def switch(path: Path, says: str, change: str, value: bool = False) -> Limit:
    def relax(case: PinnedInstance, _: float) -> None:
        setattr(_owner(case, path), path[-1], value)

    return Limit(field_of(path), says, relax, lambda _: change)


def upper(case: PinnedInstance, path: Path, who: str, says: str, change: str) -> Iterator[Limit]:
    """An optional count, if it is set."""
    if not _owner(case, path).HasField(name := path[-1]):
        return
    value, key = getattr(_owner(case, path), name), path[1:] if path[0] == "pins" else path

    def relax(copy: PinnedInstance, amount: float) -> None:
        if amount == math.inf:
            _owner(copy, path).ClearField(name)
        else:
            setattr(_owner(copy, path), name, value + int(amount))

    yield Limit(
        field_of(path),
        words(who, says, value),
        relax,
        lambda amount: f"{words(who, change, amount)} ({name} {value} → {value + amount:.0f})",
        size=max(1, value),
        most=math.inf,
        need=lambda peaks: peaks.get(key, 0) - value,
    )


def lower(
    case: PinnedInstance, path: Path, who: str, says: str, change: str, measured: bool = True
) -> Iterator[Limit]:
    """A count or a time that is lifted at 0. Unless `measured`, a plan does not show its need."""
    if (value := getattr(_owner(case, path), name := path[-1])) <= 0:
        return
    step = 1 if isinstance(value, int) else resolution(value)

    def left(amount: float) -> Any:
        return type(value)(max(0, exact(value) - exact(amount)))

    yield Limit(
        field_of(path),
        words(who, says, value),
        lambda copy, amount: setattr(_owner(copy, path), name, left(amount)),
        lambda amount: (
            f"{words(who, change, min(amount, value))} ({name} {value:.10g} → {left(amount):.10g})"
        ),
        size=value,
        most=math.ceil(exact(value) / exact(step)),
        step=step,
        need=(lambda peaks: value - peaks.get(path, math.inf)) if measured else None,
    )
