"""Opens the app in a browser, once it answers."""

import os
import sys
import threading
import time
import urllib.request
import webbrowser
from contextlib import suppress
from http.client import HTTPException

# The command gives its process over to the server, so it tells the server which address to open.
VARIABLE = "PMC_OPEN_URL"
_PATIENCE, _PAUSE = 120.0, 0.1


def has_browser() -> bool:
    """With no display, Python would start a text browser, which takes the terminal over."""
    if sys.platform in {"win32", "darwin"}:
        return True
    return any(os.environ.get(name) for name in ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY"))


def answers(url: str) -> bool:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        direct.open(url, timeout=5).close()
    except (OSError, HTTPException):
        return False
    return True


def open_when_ready(url: str) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not answers(url):
        if time.monotonic() > deadline:
            return
        time.sleep(_PAUSE)
    # The address is on the terminal too, so a browser that fails costs nothing.
    with suppress(webbrowser.Error, OSError, ValueError):
        webbrowser.open(url)


def open_if_asked() -> None:
    """Called by the server as it starts."""
    if (url := os.environ.pop(VARIABLE, "")) and has_browser():
        threading.Thread(target=open_when_ready, args=(url,), daemon=True).start()
