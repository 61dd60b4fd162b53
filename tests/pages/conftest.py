from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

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
