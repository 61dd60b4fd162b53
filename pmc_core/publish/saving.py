"""Save and load settings files, and export a run as a script, CSV or JSON."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from pmc_core.checks import as_choice
from pmc_core.errors import PmcError
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.settings import Settings
from pmc_core.publish.links import to_query
from pmc_core.tables.cells import decoded
from pmc_core.tables.escaping import escaped
from pmc_core.tables.read import MAX_BYTES, Source, read_limited
from pmc_core.text import quoted
from pmc_core.viz.board import Board, Cell, Link
from pmc_core.viz.marks.fills import Band
from pmc_core.viz.marks.mark import Shape
from pmc_core.weights.sample import WeightedSample

FORMAT = 1
# A lesson has a few dozen settings, and an uploaded table is one string among them.
MAX_ENTRIES, _MAX_NAMED = 1000, 3
_JSON_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|,')


def settings_file(lesson: Lesson[Any, Any], settings: Settings) -> str:
    """Return a settings file's JSON. It has every setting and any upload, so it is self-contained."""
    content = {"format": FORMAT, "lesson": lesson.name, "settings": settings.values()}
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def load_settings(source: Source) -> tuple[Lesson[Any, Any], Settings]:
    """Return the lesson and the settings in a settings file, given its path or the open file."""
    text = decoded(read_limited(source, 2 * MAX_BYTES), None, [])
    # An entry is a name, a value and a comma. They are counted first: parsing millions takes a gigabyte.
    if text.lstrip()[:1] in "{[" and any(islice(_JSON_TOKEN.finditer(text), 3 * MAX_ENTRIES, None)):
        raise PmcError(f"This is not a settings file: it has more than {MAX_ENTRIES:,} entries.")
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise PmcError(f"This is not a settings file: it is not valid JSON ({str(error)[:100]}).") from None
    match content:
        case {"format": version} if version != FORMAT:
            raise PmcError(
                f"This settings file has format {quoted(version)}, and this release reads format {FORMAT}. "
                "Upgrade PMC Lab."
            )
        case {"format": _, "lesson": str() as name, "settings": dict() as values}:
            lesson = LESSONS[as_choice(name[:60], "lesson", LESSONS)]
            surplus = [key for key in values if key not in lesson.settings.specs()][_MAX_NAMED:]
            return lesson, lesson.settings().changed(
                {key: values[key] for key in values if key not in surplus}
            )
    raise PmcError('This is not a settings file: it needs "format", "lesson" and "settings".')


def script(lesson: Lesson[Any, Any], settings: Settings) -> str:
    """Return a Python script that gives the same numbers. It expects any upload beside it, as data.csv."""
    if own := lesson.script(settings):
        return own
    specs, linked = settings.specs(), to_query(lesson, settings)
    values = {
        name: repr(value) if specs[name].in_link else 'pmc.read_table("data.csv")'
        for name, value in settings.values().items()
        if (name in linked if specs[name].in_link else value)
    }
    arguments = "".join(f"    {name}={value},\n" for name, value in values.items())
    imports = "from pmc_core.lessons import run_lesson\n"
    if settings.is_private:
        imports = f"import pmc_core as pmc\n{imports}"
    return (
        f"{imports}\nreport = run_lesson(\n    {lesson.name!r},\n{arguments})\nprint(report.verdict.text)\n"
    )


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]], quote_text: bool = False) -> str:
    """Return CSV. Text that a spreadsheet would run gets an apostrophe, which `read_table` removes."""
    out = io.StringIO()
    writer = csv.writer(
        out, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if quote_text else csv.QUOTE_MINIMAL
    )
    for row in chain([header], rows):
        writer.writerow([escaped(cell) if isinstance(cell, str) else cell for cell in row])
    return out.getvalue()


def frame_csv(frame: Any) -> str:
    """Return CSV that `read_table` reads back unchanged. Quotes keep a label from passing for a comment."""
    rows = frame.astype(object).where(frame.notna(), "NA").itertuples(index=False)
    return csv_text(frame.columns, rows, quote_text=True)


def sample_csv(sample: WeightedSample) -> str:
    return sample.to_frame().to_csv(index=False, lineterminator="\n")


def _value(cell: Cell) -> Any:
    if isinstance(cell, Link):
        return cell.address
    if cell is None or isinstance(cell, str):
        return cell
    return float(cell) if math.isfinite(cell) else str(cell)


def _chart_rows(board: Board) -> Iterator[list[Any]]:
    for number, chart in enumerate(board.charts, 1):
        for index, mark in enumerate(chart.marks, 1):
            if isinstance(mark, Shape):
                panel, series = f"{number}. {chart.title}", mark.name or f"{mark.kind} {index}"
                floor = mark.low if isinstance(mark, Band) else np.nan
                x, y, low = np.broadcast_arrays(np.atleast_2d(mark.x), mark.y, floor)
                for frame, k in np.argwhere(~np.isnan(x + y)).tolist():
                    y_low = low[frame, k] if isinstance(mark, Band) else ""
                    yield [panel, series, frame if len(x) > 1 else "", x[frame, k], y[frame, k], y_low]
    for table in board.tables:
        for first, *cells in table.cells:
            yield from (
                [table.title, column, "", _value(first), _value(cell), ""]
                for column, cell in zip(table.columns[1:], cells, strict=True)
            )


def board_csv(board: Board) -> str:
    """Return every line, band, point and table cell as CSV in long form. Images are left out."""
    return csv_text(["panel", "series", "frame", "x", "y", "y_low"], _chart_rows(board))


def summary(report: Report) -> dict[str, Any]:
    """Return the report as plain data for JSON. A number that is not finite is given as text."""
    specs, values = report.settings.specs(), report.settings.values()
    content = {
        "lesson": report.lesson.name,
        "settings": {name: value for name, value in values.items() if specs[name].in_link},
        "verdict": report.verdict.text,
        "holds": bool(report.verdict.holds),
        "trusted": report.verdict.trusted,
        "warnings": list(report.verdict.warnings),
        "tables": [
            {
                "title": table.title,
                "columns": list(table.columns),
                "rows": [[*map(_value, row)] for row in table.cells],
            }
            for table in report.board.tables
        ],
    }
    if (sample := report.sample) is not None:
        content |= {
            name: _value(getattr(sample, name))
            for name in ("ess", "pareto_k", "log_evidence", "log_evidence_error")
        }
        content |= {
            name: dict(zip(sample.names, map(_value, getattr(sample, name)()), strict=True))
            for name in ("mean", "mean_error", "std", "std_error")
        }
    return content
