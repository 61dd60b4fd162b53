"""The `pmc-lab` command."""

import argparse
import sys
from collections.abc import Sequence

from pmc_core.cli.serve import serve
from pmc_core.errors import PmcError


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="pmc-lab", description="Start PMC Lab in a browser.")
    parser.add_argument("--port", type=int, help="default: the first free port from 8501")
    parser.add_argument("--host", default="localhost", help="the address to listen on (default: localhost)")
    parser.add_argument("--base-path", default="", help="serve under this path, behind a proxy")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    options = parser.parse_args(arguments)
    try:
        return serve(options.host, options.port, options.base_path, not options.no_browser)
    except PmcError as error:
        print(f"pmc-lab: {error}", file=sys.stderr)
        return 2
