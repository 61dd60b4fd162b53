"""What the commands print and write."""

import json
import os
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from pmc_core.cli.terminal import displayable, show, width
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.experiment import Progress
from pmc_core.lessons.kit.lesson import Report
from pmc_core.publish.saving import summary
from pmc_core.viz.board import Cell, Link, Table, cell_text
from pmc_core.viz.tables import comparison_table

if TYPE_CHECKING:
    import pandas as pd

_WIDTH, _BAR = 100, 30


def check_writable(path: Path, inputs: list[str | None]) -> None:
    """Raise if the output cannot be written or would replace an input. Call it before the work."""
    if any(name and Path(name).is_file() and Path(name).resolve() == path.resolve() for name in inputs):
        raise PmcError(f"Will not write over {path}, which is this command's input.")
    if path.suffix.lower() in {".xlsx", ".xls"}:
        raise PmcError(f"The output is text, so {path} would not open as a workbook. Name it .csv.")
    if path.is_dir() or not os.access(path.resolve().parent, os.W_OK):
        raise PmcError(f"Cannot write {path}: it is a folder, or its folder is missing or read-only.")


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file()


def write_csv(path: Path, text: str, bom: bool | None) -> None:
    """Write a table, with a byte order mark if `bom` says so, or by default if a column's name needs one.

    Excel reads UTF-8 only after that mark, and some other programs take it for a part of the first name.
    """
    if bom is None:
        bom = not text.partition("\n")[0].isascii() and not _is_device(path)
    write_atomically(path, "\ufeff" * bom + text)


def write_atomically(path: Path, text: str) -> None:
    """Write a file through a temporary one and a rename. A device or a pipe is written directly."""
    direct, real = _is_device(path), path.resolve()
    temporary = path if direct else real.with_name(f".pmc-lab-{os.getpid()}.part")
    try:
        temporary.write_text(text, encoding="utf-8", errors="replace", newline="")
        if not direct:
            if real.exists():
                temporary.chmod(real.stat().st_mode)
            temporary.replace(real)
    except OSError as error:
        raise PmcError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        if not direct:
            temporary.unlink(missing_ok=True)


@contextmanager
def progress_bar(is_long: bool = False) -> Iterator[Progress]:
    """Yield a progress callback that draws a bar on a terminal, after half a second.

    With no terminal, work that `is_long` prints a line at every 10%.
    """
    due, drawn, tenths = time.monotonic() + 0.5, False, -1

    def draw(fraction: float) -> None:
        nonlocal due, drawn, tenths
        if is_long and not sys.stderr.isatty() and int(10 * fraction) > tenths:
            tenths = int(10 * fraction)
            show(f"{10 * tenths}% done", sys.stderr)
        if time.monotonic() > due and sys.stderr.isatty():
            print(
                f"\r[{'#' * int(_BAR * fraction):<{_BAR}}] {fraction:4.0%}",
                end="",
                file=sys.stderr,
                flush=True,
            )
            due, drawn = time.monotonic() + 0.1, True

    try:
        yield draw
    finally:
        if drawn:
            print("\r" + " " * (_BAR + 8) + "\r", end="", file=sys.stderr)


def _cell_text(cell: Cell) -> str:
    return displayable(cell.address if isinstance(cell, Link) else cell_text(cell), sys.stdout)


def _aligned(row: list[str], widths: list[int]) -> str:
    cells = (
        cell + " " * (column_width - width(cell)) for cell, column_width in zip(row, widths, strict=True)
    )
    return "  ".join(cells).rstrip()


def _table_text(table: Table) -> str:
    rows = [[_cell_text(cell) for cell in row] for row in (table.columns, *table.cells)]
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    if sum(widths) + 2 * len(widths) <= 1.2 * _WIDTH:
        lines = [_aligned(row, widths) for row in rows]
    else:
        (_, *heads), lines = rows[0], []
        for first, *cells in rows[1:]:
            lines.append(first)
            lines += [f"    {head or 'Link'}: {cell}" for head, cell in zip(heads, cells, strict=True)]
    title = f"{table.title} ({table.note})" if table.note else table.title
    return "\n".join([title, *lines])


def _paragraph(text: str) -> str:
    return textwrap.fill(displayable(text, sys.stdout), _WIDTH)


def print_notes(notes: list[str]) -> None:
    for note in notes:
        show(f"Note: {note}", sys.stderr)


def print_report(report: Report, as_json: bool) -> None:
    if as_json:
        print(json.dumps(summary(report), indent=2, allow_nan=False))
    else:
        answers = [f"{answer.title} {answer.text}".strip() for answer in report.verdict.answers()]
        show("\n\n".join([*map(_table_text, report.board.tables), *map(_paragraph, answers)]))


def print_comparison(table: "pd.DataFrame", as_json: bool) -> None:
    verdict = table.attrs["verdict"]
    if as_json:
        models = json.loads(table.to_json(orient="index", double_precision=15))
        print(json.dumps({"verdict": verdict, "models": models}, indent=2))
    else:
        show(f"{_table_text(comparison_table(table))}\n\n{_paragraph(verdict)}")
