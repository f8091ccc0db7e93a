"""Names the machine of a row, which may be a vendor."""

import re
from collections.abc import Sequence

from cellwright.domain.faults import quoted
from cellwright.domain.limits import MAX_TEXT_LENGTH
from cellwright.tables.grids.grid import Row, Value
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.columns.vendors import is_outside_name, vendor_of
from cellwright.tables.importing.reading.shop import ExportedShop

_NO_NAMES = {"-", "–", "n/a", "null", "nan"}
"""What exports write in an empty cell."""


class MachineNames:
    def __init__(self, source: Source, shop: ExportedShop) -> None:
        self.source, self.shop = source, shop
        self._has_vendors = bool({"vendor", "outside"} & source.columns.keys())
        self._by_name: dict[str, bool] = {}
        self._own: dict[Value, str] = {}
        self._inside: set[str] = set()
        if self._has_vendors and "machine" in source.columns:
            rows = zip(source.rows, source.texts("machine"), strict=True)
            self._inside = {shop.machine_names[m] for r, m in rows if vendor_of(source, r) is None}

    def machine(self, row: Row, index: int) -> tuple[str, bool]:
        """And whether it is outside."""
        source, names = self.source, self.shop.machine_names
        vendor = vendor_of(source, row) if self._has_vendors else None
        name = names[source.text(row, index, required=vendor is None)]
        if name.casefold() in _NO_NAMES:
            if vendor is None:
                source.fault(row, index, f"expected a machine, but found {quoted(name)}")
            name = ""
        if vendor is None:
            if not self._is_called_outside(name):
                if name and not self._has_vendors:
                    self._own[row.cells[index]] = name
                return name, False
        # A work centre that also does the plant's own work cannot be the vendor's.
        elif not name or name in self._inside:
            operation = source.text(row, source.columns.get("operation"))
            service = name or (operation if re.search(r"[^\W\d]{3}", operation) else "")
            name = names[vendor or f"{service} vendor".lstrip()]
        self.shop.outside.add(name)
        return name, True

    def own_machines(self, names: Sequence[str]) -> list[str] | None:
        """If each has come before as one of the plant's own, whatever else its row says."""
        try:
            return [self._own[name] for name in names]
        except KeyError:
            return None

    def named(self, row: Row, index: int, name: str) -> str:
        """One machine out of a cell that lists several."""
        if len(name) > MAX_TEXT_LENGTH:
            self.source.fault(row, index, f"a name has more than {MAX_TEXT_LENGTH} characters")
        name = self.shop.machine_names[name]
        if self._is_called_outside(name):
            self.shop.outside.add(name)
        return name

    def _is_called_outside(self, name: str) -> bool:
        if name not in self._by_name:
            self._by_name[name] = is_outside_name(name) and "outside" not in self.source.chosen
        return self._by_name[name]

    def either(self, text: str) -> list[str]:
        """The alternatives in one step of a route across columns."""
        if self.source.inquiry.answer("several_machines") == "name" or text.isalnum():
            return [text]
        items = [item.strip() for item in re.split(r"[|;,/]|\sor\s", text)]
        codes = all(re.fullmatch(r"[^\W\d]*[-_ ]?[0-9]+", item) for item in items)
        return items if all(items) and (codes or not set(text) & set(",/")) else [text]
