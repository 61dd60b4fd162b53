"""The ASGI set-up: routes, middleware, start-up and shutdown, and the handler of uncaught errors."""

import gc
import importlib
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Route

from pages.kit import internals
from pages.kit.assets import FOLDER, PAGE_STYLE, PLAYER_PATH, PLOTLY_PATH, StaticFileCache, serve_script
from pages.kit.internals import root_path
from pages.kit.opening import opening_run
from pages.kit.origins import OriginGuard
from pmc_core.cli import browser
from pmc_core.lessons.course import CONTENTS, LESSONS, find_lesson
from pmc_core.processes import core_count
from pmc_core.server.addresses import product_version
from pmc_core.server.cache import SCHEDULER, get_run
from pmc_core.server.results import compute_result
from pmc_core.server.routes import run_route
from pmc_core.server.visitor import Visitor


def routes() -> list[Route]:
    """Return the routes of runs and scripts, with the base path, which Streamlit does not add itself."""
    scripts = [Route(root_path() + path, partial(serve_script, path)) for path in (PLAYER_PATH, PLOTLY_PATH)]
    return [run_route(root_path()), *scripts]


def middleware() -> list[Middleware]:
    pages = {root_path() + path for path in (CONTENTS, *(lesson.page for lesson in LESSONS.values()))}
    player = f'<script type="module" async src="./{PLAYER_PATH}"></script>'
    markup = internals.page_scripts() + player + PAGE_STYLE
    return [
        Middleware(OriginGuard),
        Middleware(StaticFileCache, folders=[root_path() + FOLDER, root_path() + internals.FILES_FOLDER]),
        Middleware(internals.HeadInjector, paths=pages, markup=lambda request: opening_run(request) + markup),
    ]


def _warm_up() -> None:
    """Cache the opening run, start the workers and import the pages, before the first visitor arrives."""
    lesson, settings = find_lesson("front")
    get_run(lesson.name, settings, lambda fraction: None, Visitor())
    product_version()
    SCHEDULER.open(core_count(), partial(compute_result, lesson.name, settings))
    importlib.import_module("pages.kit.layout")
    # The imported modules live for ever, so later collections need not walk them.
    gc.freeze()


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    _warm_up()
    browser.open_if_asked()
    try:
        yield
    finally:
        SCHEDULER.close()


def on_script_error(error: Exception) -> bool:
    """Log an uncaught error, and show a short message in place of its traceback."""
    logging.getLogger("pmc_lab").error("A page failed", exc_info=error)
    st.error("This page hit a fault of ours. Your settings are kept: change one, or pick a preset.")
    return True
