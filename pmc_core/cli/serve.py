"""`pmc-lab`: start the app."""

import os
import socket
import subprocess
import sys
from pathlib import Path

from pmc_core.errors import PmcError

_PACKAGE = Path(__file__).resolve().parent.parent


def app_folder() -> Path:
    """Inside the package when it is installed, and beside it in a checkout."""
    return _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").exists() else _PACKAGE.parent


def check_address(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise PmcError(
            f"Cannot listen on {host}, port {port} ({error}). Try another --port or --host."
        ) from None


def serve(host: str, port: int | None, base_path: str, browser: bool) -> int:
    """With no port, Streamlit takes the first free one from 8501."""
    check_address(host, port or 0)
    options = {"server.address": host, "server.port": port, "server.baseUrlPath": base_path}
    options |= {"browser.serverAddress": "localhost" if host in {"0.0.0.0", "::"} else host}
    options |= {} if browser else {"server.headless": "true"}
    command = [sys.executable, "-m", "streamlit", "run", str(app_folder() / "app.py")]
    command += [f"--{name}={value}" for name, value in options.items() if value]
    # Visitors are served side by side already; idle BLAS threads would only spin.
    environment = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"} | dict(os.environ)
    sys.stdout.flush()
    if os.name == "posix":
        os.execve(sys.executable, command, environment)
    return subprocess.run(command, env=environment, check=False).returncode
