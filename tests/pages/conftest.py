from functools import partial
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from tests.pages.visitor import Visitor

PAGES = Path(__file__).parents[2] / "pages"


@pytest.fixture
def open_page():
    def opened(path, **query):
        app = AppTest.from_file(str(PAGES / f"{path.replace('-', '_') or 'front'}.py"), default_timeout=120)
        app.query_params.update(query)
        app.run()
        assert not app.exception
        return app

    return opened


@pytest.fixture
def arrive(monkeypatch):
    """Returns a new visitor of a page, given its path and its query."""
    return partial(Visitor, monkeypatch)
