"""A real server on loopback and a real browser, for the browser tests and the benchmarks."""

import shutil
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).parent.parent
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
READY = ".pmc-player[data-ready]"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(question, seconds=90):
    """Its answer, once that is true."""
    deadline = time.monotonic() + seconds
    while not (answer := question()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return answer


@contextmanager
def running(command, address, cwd=ROOT, log=subprocess.DEVNULL, env=None):
    """The server's process, once it answers at `address`."""
    process = subprocess.Popen(command, cwd=cwd, stdout=log, stderr=subprocess.STDOUT, env=env)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        deadline = time.monotonic() + 90
        while True:
            try:
                direct.open(address + "_stcore/health", timeout=5).close()
                break
            except OSError:
                if process.poll() is not None or time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def serving(*options, port=None, base="", **more):
    """The app's address and process."""
    port = port or free_port()
    command = [
        sys.executable,
        "-m",
        "pmc_core",
        "--host",
        "127.0.0.1",
        "--port",
        str(port),
        "--no-browser",
        *options,
    ]
    address = f"http://127.0.0.1:{port}/" + (f"{base}/" if base else "")
    with running([*command, "--base-path", base], address, **more) as process:
        yield address, process


@contextmanager
def streamlit_run(script):
    """The address of any script, run in the project's folder for its configuration."""
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", script, f"--server.port={port}"]
    with running([*command, "--server.address=127.0.0.1"], address := f"http://127.0.0.1:{port}/"):
        yield address


@contextmanager
def serving_files(folder):
    """The address of a plain web server."""

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


@contextmanager
def chromium(*flags):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=[*QUIET, "--no-first-run", *flags]
        )
        yield browser
        browser.close()
