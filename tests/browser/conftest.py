import os
from urllib.parse import urlsplit

import pytest

from tests.harness import CHROMIUM, READY, chromium, serving


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on the PATH")
    with chromium("--enable-unsafe-swiftshader") as browser:
        yield browser


@pytest.fixture(scope="session")
def app(browser):
    with serving() as (address, _):
        yield address


@pytest.fixture
def visit(browser):
    """Opens an address. The test fails on any console error, or any request that would leave the machine."""
    faults, contexts = [], []

    def is_outside(url):
        return url.startswith(("http", "ws")) and urlsplit(url).hostname != "127.0.0.1"

    def opened(address, script="", **options):
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 720}} | options)
        contexts.append(context)
        context.set_default_timeout(45_000)
        context.route(is_outside, lambda route: (faults.append(route.request.url), route.abort()))
        context.add_init_script(script)
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.sent = []
        page.on("websocket", lambda socket: socket.on("framesent", lambda frame: page.sent.append(frame)))
        page.goto(address)
        page.wait_for_selector(READY)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []
