"""What the server does outside any page: start the workers, warm up, open a browser, and hide tracebacks."""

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
from pages.kit.assets import FOLDER, PAGE_STYLE, PLAYER_PATH, PLOTLY_PATH, KeptFiles, serve_script
from pages.kit.cache import HALL, run_for
from pages.kit.internals import root_path
from pages.kit.origins import OriginGuard
from pages.kit.served import serve
from pmc_core.cli import browser
from pmc_core.lessons.course import CONTENTS, LESSONS, find_lesson
from pmc_core.processes import core_count


def routes() -> list[Route]:
    """Streamlit does not put its base path in front of added routes."""
    return [Route(root_path() + path, partial(serve_script, path)) for path in (PLAYER_PATH, PLOTLY_PATH)]


def middleware() -> list[Middleware]:
    pages = {root_path() + path for path in (CONTENTS, *(lesson.page for lesson in LESSONS.values()))}
    player = f'<script type="module" async src="./{PLAYER_PATH}"></script>'
    markup = internals.page_scripts() + player + PAGE_STYLE
    return [
        Middleware(OriginGuard),
        Middleware(KeptFiles, folders=[root_path() + FOLDER, root_path() + internals.FILES_FOLDER]),
        Middleware(internals.ExtendedHead, paths=pages, markup=markup),
    ]


def _warm_up() -> None:
    """The first visitor finds the opening run made, and the pages' modules read."""
    lesson, settings = find_lesson("front")
    run_for(lesson.name, settings, lambda share: None)
    HALL.open(core_count(), partial(serve, lesson.name, settings))
    importlib.import_module("pages.kit.frame")
    # The imported modules live for ever, so later collections need not walk them.
    gc.freeze()


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    internals.disable_address_lookups()
    _warm_up()
    browser.open_if_asked()
    try:
        yield
    finally:
        HALL.close()


def apologise(error: Exception) -> bool:
    logging.getLogger("pmc_lab").error("A page failed", exc_info=error)
    st.error("This page hit a fault of ours. Your settings are kept: change one, or pick a preset.")
    return True
