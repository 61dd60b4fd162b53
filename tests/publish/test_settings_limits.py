import io
import json

import pytest

from pmc_core.errors import PmcError
from pmc_core.publish.saving import load_settings


def loaded(settings):
    return load_settings(io.StringIO(json.dumps({"format": 1, "lesson": "front", "settings": settings})))


@pytest.mark.parametrize("settings", [dict.fromkeys(range(2000), 1), {"n": [[]] * 4000}])
def test_a_file_of_many_entries_is_refused_unparsed(settings):
    with pytest.raises(PmcError, match="more than 1,000 entries"):
        loaded(settings)


def test_only_a_few_unknown_settings_are_named():
    with pytest.raises(PmcError) as raised:
        loaded(dict.fromkeys(range(500), 1) | {"n": "many"})
    assert str(raised.value).count("There is no setting") == 3 and "'many'" in str(raised.value)


def test_commas_and_quotes_within_text_are_no_entries():
    with pytest.raises(PmcError, match="must be a number"):
        loaded({"n": '",[{\\' * 5000})
