"""Opens the app in a browser, once it answers."""

import os
import sys
import threading
import time
import urllib.request
import webbrowser
from contextlib import suppress
from http.client import HTTPException

# The server replaces the command's process, so it gets the URL to open from the environment.
URL_VARIABLE = "PMC_OPEN_URL"
_TIMEOUT, _POLL_INTERVAL = 120.0, 0.1


def has_browser() -> bool:
    """Return whether there is a graphical browser. A text browser would take over the terminal."""
    if sys.platform in {"win32", "darwin"}:
        return True
    return any(os.environ.get(name) for name in ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY"))


def is_reachable(url: str) -> bool:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        direct.open(url, timeout=5).close()
    except (OSError, HTTPException):
        return False
    return True


def open_when_ready(url: str) -> None:
    deadline = time.monotonic() + _TIMEOUT
    while not is_reachable(url):
        if time.monotonic() > deadline:
            return
        time.sleep(_POLL_INTERVAL)
    # The address is on the terminal too, so a browser that fails costs nothing.
    with suppress(webbrowser.Error, OSError, ValueError):
        webbrowser.open(url)


def open_if_asked() -> None:
    """Open a browser in the background, if the command asked the server to."""
    if (url := os.environ.pop(URL_VARIABLE, "")) and has_browser():
        threading.Thread(target=open_when_ready, args=(url,), daemon=True).start()
