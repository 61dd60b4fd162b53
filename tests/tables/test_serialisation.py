import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmc_core.lessons.kit.own_data import table_of
from pmc_core.publish.saving import frame_csv
from pmc_core.tables.serialisation import table_text
from tests.tables.reading import read

LABELS = ["#1", "# a", "#A2", "A1", "#", "Total", "---", "(x)", "a\n# b", 'a"b', "a，b", "Data:", "NA", None]


@given(st.lists(st.tuples(st.sampled_from(LABELS), st.floats(allow_infinity=False)), max_size=5))
def test_text_cells_survive_being_a_setting(rows):
    table = pd.DataFrame([("z", 1.0), *rows], columns=["label", "y"])
    pd.testing.assert_frame_equal(table_of(table_text(table)), table)


def test_whole_numbers_and_any_headers_survive():
    table = table_of(table_text(pd.DataFrame({"#": ["# a", "b"], 0: [1, 2]})))
    assert table.to_dict("list") == {"column1": ["# a", "b"], "x0": [1, 2]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,y\nA1,1.0\n#A2,2.0\nNA,NA\n", {"id": ["A1", "#A2", "NA"], "y": [1, 2, np.nan]}),
        ("sep=,\nid,y\n# a,1.0\nb,2.0\n", {"id": ["# a", "b"], "y": [1, 2]}),
        ("z,y\n#REF!,1.0\n#REF!,2.0\n", {"z": ["#REF!", "#REF!"], "y": [1, 2]}),
        ("x,y\n1,2\n3,4\n", {"x": [1, 3], "y": [2, 4]}),
        ("x;y\n-;-\n1;2\n# 2;99\n3;4\n", {"x": [1, 3], "y": [2, 4]}),
        ("id,y\na,1\nb,2\nTotal,3\n", {"id": ["a", "b"], "y": [1, 2]}),
    ],
)
def test_text_from_a_settings_file(text, expected):
    np.testing.assert_equal(table_of(text).to_dict("list"), expected)


AWKWARD = [
    "-80C",
    "=1+1",
    "'-80C",
    "''@a",
    "'tis",
    "+",
    "# a",
    "#1",
    "b;c",
    "a|b c",
    'a"b',
    "None",
    "10",
    None,
]


@given(st.lists(st.tuples(st.sampled_from(AWKWARD), st.floats(-1e9, 1e9) | st.just(np.nan)), max_size=5))
def test_a_downloaded_table_reads_back_and_runs_no_formula(rows):
    table = pd.DataFrame([("z", 1.234), *rows], columns=["label", "y"])
    text = frame_csv(table)
    assert not any(label[0] in "=+-@" for label, _ in csv.reader(io.StringIO(text)))
    pd.testing.assert_frame_equal(read(text), table)
