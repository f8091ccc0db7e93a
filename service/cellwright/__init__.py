"""Plans manufacturing cells, staffing and production at least cost, with an honest bound.

    instance = cellwright.read("plant.xlsx")
    result = cellwright.solve(instance, time_limit_seconds=30)
    cellwright.write("plan.xlsx", result, instance=instance)

The functions need no server, and take the keywords and messages of `cellwright_client.Client`.
"""

from typing import TYPE_CHECKING

__all__ = [
    "CellwrightError",
    "InvalidArgumentError",
    "QuestionError",
    "ReadWarning",
    "evaluate",
    "group",
    "read",
    "report",
    "savings",
    "solve",
    "write",
]

if TYPE_CHECKING:
    from cellwright.library import (
        CellwrightError,
        InvalidArgumentError,
        QuestionError,
        ReadWarning,
        evaluate,
        group,
        read,
        report,
        savings,
        solve,
        write,
    )
else:
    # Every command and solver process imports this package, so the library loads at its first use.
    # No submodule may have a name in `__all__`: importing it would replace the function.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from cellwright import library

        return getattr(library, name)

    def __dir__() -> list[str]:
        return [*__all__, *(name for name in globals() if name.startswith("__"))]
