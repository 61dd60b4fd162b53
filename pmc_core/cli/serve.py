"""`pmc-lab`: start the app."""

import os
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from pmc_core.cli import browser, classroom
from pmc_core.errors import PmcError
from pmc_core.processes import core_count

_PACKAGE = Path(__file__).resolve().parent.parent
_EVERY_INTERFACE = {"0.0.0.0", "::"}


def app_folder() -> Path:
    """Return the folder of app.py: inside the package when installed, and beside it in a checkout."""
    return _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").exists() else _PACKAGE.parent


def check_address(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise PmcError(
            f"Cannot listen on {host}, port {port} ({error}). Try another --port or --host."
        ) from None


def free_port(host: str) -> int:
    for port in range(8501, 8600):
        with suppress(PmcError):
            check_address(host, port)
            return port
    check_address(host, 8600)
    return 8600


def app_url(host: str, port: int, base_path: str) -> str:
    name = f"[{host}]" if ":" in host else host
    path = quote(base_path.strip("/"))
    return f"http://{name}:{port}/{path}/" if path else f"http://{name}:{port}/"


def serve(host: str | None, port: int | None, base_path: str, open_browser: bool, for_classroom: bool) -> int:
    core_count()  # a bad PMC_WORKERS gets its message here, not in the server's log
    host = host or ("0.0.0.0" if for_classroom else "localhost")
    port = port or free_port(host)
    check_address(host, port)
    own_name = "localhost" if host in _EVERY_INTERFACE else host
    options = {
        "server.address": host,
        "server.port": port,
        "server.baseUrlPath": base_path,
        "browser.serverAddress": own_name,
        # We open the browser. Streamlit must not open a second, nor offer to install anything.
        "server.headless": "true",
    }
    # With -P, a module in the user's folder cannot take the place of one that the app imports.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(app_folder() / "app.py")]
    command += [f"--{name}={value}" for name, value in options.items() if value]
    # Each visitor has a thread, and glibc would give each its own heap.
    environment = {"MALLOC_ARENA_MAX": "2", **os.environ}
    environment[browser.URL_VARIABLE] = app_url(own_name, port, base_path) if open_browser else ""
    if for_classroom:
        address = classroom.lan_address(classroom.adapter_addresses()) if host in _EVERY_INTERFACE else host
        url = app_url(address, port, base_path)
        classroom.announce(url)
        environment[classroom.URL_VARIABLE] = url
    sys.stdout.flush()
    if os.name == "posix":
        os.execve(sys.executable, command, environment)
    return subprocess.run(command, env=environment, check=False).returncode
