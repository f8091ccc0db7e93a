"""Makes the changes to a workbook that a table of the manual asks its reader to make."""

import re

from openpyxl import load_workbook


def table_rows(text):
    """Without the header's rule, and without the marks of inline code."""
    header, _, *body = text.replace("`", "").splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in (header, *body)]


def edit(block):
    """The mark names the workbook. If it also names a sheet, the table's rows are added to that."""
    path, _, sheet = block.marks["edit"].partition(", sheet ")
    book = load_workbook(path)
    header, *rows = table_rows(block.text)
    for row in rows:
        if sheet:
            columns = _columns(book[sheet])
            cells = zip(header, row, strict=True)
            book[sheet].append({columns[name] + 1: _typed(text) for name, text in cells})
        else:
            _enter(book[row[0]], *row[1:4])
    book.save(path)


def _columns(sheet):
    return {cell.value: index for index, cell in enumerate(sheet[1])}


def _typed(text):
    return float(text) if re.fullmatch(r"[\d.]+", text) else text


def _enter(sheet, which, column, text):
    columns = _columns(sheet)
    chosen = [
        row
        for row in sheet.iter_rows(min_row=2)
        if which in ("every row", f"row {row[0].row}", row[0].value)
    ]
    assert chosen, f"the sheet {sheet.title} has no {which}"
    source = re.fullmatch(r"a copy of the column (\w+)", text)
    for row in chosen:
        row[columns[column]].value = row[columns[source[1]]].value if source else _typed(text)
