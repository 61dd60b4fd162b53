"""Find a header that is written as a comment, as numpy's savetxt does."""

from collections.abc import Iterator

from pmc_core.tables.cells import SAMPLE_ROWS, Cell, Grid, Row, trimmed
from pmc_core.tables.header_names import has_label, has_row_names
from pmc_core.tables.numbers import is_horizontal_rule, is_value, is_word

_MAX_COMMENTS = 100


def _candidate_splits(comment: list[Cell]) -> Iterator[list[Cell]]:
    """Yield the ways to split a comment into names, since it need not use the rows' delimiter."""
    yield trimmed(" ".join(map(str, comment)).split(","))
    yield comment
    if len(comment) == 1:
        yield trimmed(str(comment[0]).split())
    elif comment[0] == "":
        yield comment[1:]


def commented_header(grid: Grid, body: list[Row], after: int) -> Row | None:
    """Return the last comment between line `after` and the data that has a name for each column."""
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
