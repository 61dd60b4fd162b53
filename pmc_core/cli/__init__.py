"""The `pmc-lab` command."""

import argparse
import errno
import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn, TextIO

from pmc_core.cli.serve import serve
from pmc_core.cli.terminal import install_transliteration, show
from pmc_core.errors import PmcError

_WRITE_ERRORS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF}


class _Parser(argparse.ArgumentParser):
    def print_help(self, file: object = None) -> None:
        """Print the help. argparse's own method hides a failure to write it."""
        print(self.format_help(), end="", flush=True)

    def error(self, message: str) -> NoReturn:
        raise PmcError(f"{message}. See `{self.prog} --help`.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="pmc-lab", description="With no command, start PMC Lab in a browser.")
    parser.add_argument("--port", type=int, help="default: the first free port from 8501")
    parser.add_argument("--host", help="the address to listen on (default: localhost)")
    parser.add_argument("--base-path", default="", help="serve under this path, behind a proxy")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--classroom", action="store_true", help="serve the local network, and show a QR code"
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    run = commands.add_parser("run", help="run a preset or a settings file")
    fit = commands.add_parser("fit", help="sample a typed model or log density")
    compare = commands.add_parser("compare", help="say which of several models the data favour")
    export = commands.add_parser(
        "export", help="write a lesson, or a handout in Markdown, as one offline HTML file"
    )
    site = commands.add_parser("site", help="write the whole course as plain files, for any web server")
    site.add_argument("folder", type=Path, metavar="FOLDER", help="made if it is missing")
    reproduce = commands.add_parser("reproduce", help="rerun the papers' results")
    commands.add_parser("presets", help="list the lessons, with their settings, charts and presets")
    fit.add_argument("formula", metavar="FORMULA", help='such as "y ~ normal(mu, s); s ~ half_normal(2)"')
    compare.add_argument(
        "models", nargs="+", metavar="MODEL", help='two or more, each perhaps named, as in "line: y ~ ..."'
    )
    for command in (fit, compare):
        command.add_argument("--bounds", action="append", default=[], help='such as "sigma > 0; 0 < p < 1"')
        command.add_argument(
            "--sampler", help="fit (the default), amis, mixture-pmc, rao-blackwell or d-kernel"
        )
        command.add_argument(
            "--evaluations", metavar="N", help="the budget; by default the same as in the app"
        )
        command.add_argument(
            "--precision", metavar="SHARE", help="stop once the errors are this share of the sd"
        )
    compare.add_argument("--json", action="store_true", help="print JSON")
    export.add_argument("-o", "--out", type=Path, help="default: lesson.html, or a handout's own name")
    reproduce.add_argument(
        "paper", nargs="?", default="all", help="douc, slides, malefaki, marin or cornebise"
    )
    reproduce.add_argument("--full", action="store_true", help="use the papers' own sizes, which is slower")
    for command in (run, export):
        command.add_argument("source", metavar="PRESET_OR_FILE", help="see `pmc-lab presets`")
        command.add_argument(
            "--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting"
        )
    for command in (run, fit, compare, export):
        command.add_argument("--data", metavar="FILE", help="a CSV, TSV or xlsx table")
        command.add_argument("--decimal", metavar="MARK", help="the table's decimal mark, if it is ambiguous")
        command.add_argument("--encoding", help="the file's code page, if it is not 1252")
        command.add_argument("--sheet", help="the workbook's sheet")
    for command in (run, fit, reproduce):
        command.add_argument("--json", action="store_true", help="print JSON")
        command.add_argument(
            "-o", "--out", type=Path, help="write the weighted sample, or else the chart data, as CSV"
        )
        command.add_argument(
            "--bom",
            action=argparse.BooleanOptionalAction,
            help="mark that file as UTF-8 for Excel (default: only if a column's name is not ASCII)",
        )
    for command in (run, fit, compare, export, reproduce):
        command.add_argument("--seed", help="default: 1")
    return parser


def _dispatch(arguments: Sequence[str]) -> int:
    # A formula or a bound may start with a minus sign. A space keeps it from being read as an option.
    if arguments and arguments[0] in {"fit", "compare"}:
        arguments = [f" {each}" if re.match(r"-(?!-|[ho]\Z)", each) else each for each in arguments]
    options = _parser().parse_args(arguments)
    if options.command is None:
        return serve(options.host, options.port, options.base_path, not options.no_browser, options.classroom)
    from pmc_core.cli import commands

    status: int = getattr(commands, options.command)(options)
    return status


def _flush_or_discard(stream: TextIO) -> None:
    """Discard what cannot be written, or Python would try again at its exit and print a traceback."""
    try:
        stream.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _fail(message: str) -> int:
    with suppress(OSError):
        show("pmc-lab: " + message.partition("\n")[0], sys.stderr)
    return 2


def main(arguments: Sequence[str] | None = None) -> int:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the caller closed it
            setattr(sys, name, io.StringIO())
    install_transliteration()
    try:
        status = _dispatch(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
        return status
    except PmcError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    except OSError as error:
        if error.errno in _WRITE_ERRORS and error.filename is None:
            return _fail(f"Cannot write the output: {error.strerror}.")
        return _fail(f"The operating system refused a step: {error}.")
    finally:
        _flush_or_discard(sys.stdout)
        _flush_or_discard(sys.stderr)
