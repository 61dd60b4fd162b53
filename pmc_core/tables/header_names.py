"""Match a header's names to the columns, where it has one too many or too few, or is written as a comment."""

from collections.abc import Iterator

from pmc_core.errors import PmcError
from pmc_core.tables.cells import SAMPLE_ROWS, Cell, Grid, Row, trimmed
from pmc_core.tables.numbers import is_horizontal_rule, is_value, is_word

_MAX_COMMENTS = 100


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


def _candidate_splits(comment: list[Cell]) -> Iterator[list[Cell]]:
    """Yield the ways to split a comment into names, since it need not use the rows' delimiter."""
    yield trimmed(" ".join(map(str, comment)).split(","))
    yield comment
    if len(comment) == 1:
        yield trimmed(str(comment[0]).split())
    elif comment[0] == "":
        yield comment[1:]


def commented_header(grid: Grid, body: list[Row], after: int) -> Row | None:
    """Return the last comment between line `after` and the data that names each column, as savetxt writes."""
    sample = body[:SAMPLE_ROWS]
    width = max(len(cells) for _, cells in sample)
    above = [row for row in grid.comments if after < row[0] < body[0][0] and not is_horizontal_rule(row[1])]
    worded, dated, short = [], [], []
    for line, comment in reversed(above[-_MAX_COMMENTS:]):
        for names in _candidate_splits(comment):
            if not any(map(is_word, names)):
                continue
            fits = has_label(names, width) or (len(names) == width and not has_label(names, width - 1))
            if not any(map(is_value, names)):
                if fits:
                    worded.append((line, names))
                elif len(names) > 1 and not after and has_row_names(grid, names, sample):
                    short.append((line, names))
            # Names may be years. A word above a number tells them from a row that was commented out.
            elif fits and is_word(names[0]) and is_value(body[0][1][0]):
                dated.append((line, names))
    return next(iter(worded + dated + short), None)
