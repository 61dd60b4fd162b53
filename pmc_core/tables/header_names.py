"""Match a header's names to the columns, where it has one too many or one too few."""

from pmc_core.errors import PmcError
from pmc_core.tables.cells import Cell, Grid, Row
from pmc_core.tables.numbers import is_word


def has_label(cells: list[Cell], width: int) -> bool:
    """Return whether the cells are a label and then `width` names, as in "Data: y x"."""
    return len(cells) == width + 1 and str(cells[0]).endswith(":") and all(map(is_word, cells[1:]))


def counts_from(start: int, cells: list[Cell]) -> bool:
    return all(cell in (k, str(k)) for k, cell in enumerate(cells, start))


def has_row_names(grid: Grid, names: list[Cell], body: list[Row]) -> bool:
    """Return whether each row starts with a name that the header leaves out, as R and pandas write."""
    labels = [cells[0] for _, cells in body]
    if max(len(cells) for _, cells in body) != len(names) + 1 or len(set(labels)) < len(labels):
        return False
    if all(line in grid.quoted for line, _ in body):
        return True
    if any(len(cells) <= len(names) or str(cells[-1]).startswith("#") for _, cells in body):
        return False
    # Among commas, one cell too many is more often a decimal comma.
    spaced = grid.delimiter in {" ", "\t"}
    return counts_from(1, labels) or (spaced and (counts_from(0, labels) or all(map(is_word, labels))))


def column_names(grid: Grid, header: Row, body: list[Row], notes: list[str]) -> list[Cell]:
    """Return one name for each column, in order."""
    (line, names), widest = header, max(len(cells) for _, cells in body)
    if has_label(names, widest):
        notes.append(f"On line {line}, {str(names[0])[:30]!r} was skipped: it names no column.")
        return names[1:]
    if has_row_names(grid, names, body):
        notes.append("The header has no name for the first column, so that is called row.")
        return ["row", *names]
    # With spaces between cells, a name of two words would shift all that follow it.
    if widest <= len(names) / 2 or (grid.delimiter == " " and widest < len(names)):
        raise PmcError(
            f"The header on line {line} has {len(names)} names, but no row has more than {widest} cells. "
            "Give each column one name, or save the file as CSV."
        )
    return names
