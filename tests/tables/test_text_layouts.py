import numpy as np
import pandas as pd
import pytest

from tests.tables.reading import notes_of, read, refusal

XY = {"x": [1, 3], "y": [2.1, 6.2]}
DELIMITERS = pytest.mark.parametrize("delimiter", [",", ";", "\t", " ", "|"])


@DELIMITERS
@pytest.mark.parametrize("position", range(4))
@pytest.mark.parametrize(
    "comment",
    [
        "# 2,99.0",
        "#2,99.0",
        "   # 2,99.0",
        "\t#2,99.0",
        "## a,b",
        "#",
        "########",
        '# a 5" pipe; b, c',
        "＃ 注",
    ],
)
def test_a_comment_is_skipped_and_noted(comment, position, delimiter):
    lines = ["x,y", "1,2.1", "3,6.2"]
    lines.insert(position, comment)
    table = read("\n".join(lines).replace(",", delimiter))
    assert table.to_dict("list") == XY
    assert table.attrs["notes"] == [f"Skipped as a comment: line {position + 1}."]


@DELIMITERS
@pytest.mark.parametrize(
    "header",
    [
        "# x,y",
        "#x,y",
        "#,x,y",
        "# x y",
        "# run 7\n# x,y\n# -,-\n# 2,99",
        "# Columns: x y",
        "# x,y\n\n# by me today",
    ],
)
def test_a_comment_can_be_the_header(header, delimiter):
    assert read(f"{header}\n1,2.1\n3,6.2\n".replace(",", delimiter)).to_dict("list") == XY


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("#,y\n1,2\n2,3\n", {"column1": [1, 2], "y": [2, 3]}),
        ("# of eggs,y\n1,2\n2,3\n", {"of_eggs": [1, 2], "y": [2, 3]}),
        ("Title\n#,y\n1,2.5\n2,3\n", {"column1": [1, 2], "y": [2.5, 3]}),
        ("A long title\n\n# y\n2\n3\n", {"y": [2, 3]}),
        ("flow rate\n# checked\n2\n3\n", {"flow_rate": [2, 3]}),
        ("# t,2019\n1,2\n2,3\n", {"t": [1, 2], "x2019": [2, 3]}),
        ("#id,y\na,2\nb,3\n", {"id": ["a", "b"], "y": [2, 3]}),
        ("id,y\n#1,2\n#2,3\n", {"id": ["#1", "#2"], "y": [2, 3]}),
        ("id y\n#1 2\n# remark\n#2 3\n", {"id": ["#1", "#2"], "y": [2, 3]}),
        ("id,y\nred,2\n#ff0000,3\n", {"id": ["red", "#ff0000"], "y": [2, 3]}),
        ('id,y\n"# a",2\nb,3\n', {"id": ["# a", "b"], "y": [2, 3]}),
        ('id,y\n"a\n# b",2\nc,3\n', {"id": ["a\n# b", "c"], "y": [2, 3]}),
        ("y,id\n2,#1\n3,# 2\n", {"y": [2, 3], "id": ["#1", "# 2"]}),
        ("id,y\na,2\n# b,99\nc,3\n", {"id": ["a", "c"], "y": [2, 3]}),
        ("id,y\nA1,2\n#A2,99\nA3,3\n", {"id": ["A1", "A3"], "y": [2, 3]}),
        ("id,y\nn,2\n#n,99\ns,3\n", {"id": ["n", "s"], "y": [2, 3]}),
        ("x,y\n#N/A,2\n1,3\n", {"x": [np.nan, 1], "y": [2, 3]}),
        ("y\n1\n# 99\n#N/A\n3\n", {"y": [1, np.nan, 3]}),
        ("# no names in this file\n1 2.5\n3 4\n", {"column1": [1, 3], "column2": [2.5, 4]}),
    ],
)
def test_a_hash_that_is_or_is_not_a_comment(content, expected):
    np.testing.assert_equal(read(content).to_dict("list"), expected)


def test_a_label_that_might_be_a_comment_is_noted():
    assert "On line 3, the # was read as part of a label" in notes_of(read("id,y\nann,1\n#bob,2\ncy,3\n"))


@pytest.mark.parametrize(
    "content",
    [
        '"","v"\n"1",9.2\n"2",9.4\n',
        '"";"v"\n"a";9,2\n"b";9,4\n',
        '"v"\n"1" 9.2\n"2" 9.4\n',
        '"v"\n"7",9.2\n"3",9.4\n',
        '"v"\n"Mazda RX4" 9.2\n"Fiat" 9.4\n',
        '"u" "v"\n"7" 1 9.2\n"3" 1 9.4\n',
        "u\tv\na\t1\t9.2\nb\t1\t9.4\n",
        ",v\n0,9.2\n1,9.4\n",
        "\tv\n0\t9.2\n1\t9.4\n",
        ",,v\na,1,9.2\na,2,9.4\n",
        "Results\n,v\n2020-01-01,9.2\n2020-01-02,9.4\n",
        "     v\n0  9.2\n1  9.4\n",
        "|    |   v |\n|---:|----:|\n|  0 | 9.2 |\n|  1 | 9.4 |\n",
    ],
)
def test_unnamed_row_names(content):
    table = read(content)
    assert table.v.tolist() == [9.2, 9.4]
    assert "no name" in notes_of(table)


def test_a_series_with_no_name():
    assert read(pd.Series([9.2, 9.4]).to_csv()).x0.tolist() == [9.2, 9.4]


NIST = """NIST/ITL StRD
Data:          1 Response  (y)
               1 Predictor (x)
Model:         y = b1*(1-exp[-b2*x])  +  e
  b1 =   500         250           2.38E+02  2.70E+00
Number of Observations:            2

"""


@pytest.mark.parametrize("preamble", ["", NIST])
def test_a_label_before_the_names(preamble):
    table = read(preamble + "Data:  y   x\n 0.84  0\n 0.91  10\n")
    assert table.to_dict("list") == {"y": [0.84, 0.91], "x": [0, 10]}
    assert "'Data:' was skipped" in notes_of(table)


@pytest.mark.parametrize(
    "content",
    [
        "x,y\n-,-\n1,2.1\n3,6.2",
        "x;y\n--;--\n1;2,1\n3;6,2\n--;--",
        "x,y\n=====\n1,2.1\n-----\n3,6.2\n=====",
        "=== ===\nx   y\n=== ===\n1   2.1\n3   6.2\n=== ===",
        "```csv\nx,y\n1,2.1\n3,6.2\n```",
        "x y\n- -\n1 2.1\n3 6.2",
        "x\ty\n───\t───\n1\t2.1\n3\t6.2",
        "| x | y |\n|:-:|--:|\n| 1 | 2.1 |\n| 3 | 6.2 |",
        "x | y\n- | -\n1 | 2.1\n3 | 6.2",
        "+---+-----+\n| x | y   |\n+---+-----+\n| 1 | 2.1 |\n| 3 | 6.2 |\n+---+-----+",
        " x |  y\n---+-----\n 1 | 2.1\n 3 | 6.2\n(2 rows)",
    ],
)
def test_rules_are_skipped_and_noted(content):
    table = read(content)
    assert table.to_dict("list") == XY
    assert "Skipped as a rule" in notes_of(table) and "blank" not in notes_of(table)


@pytest.mark.parametrize(
    ("content", "gaps"),
    [
        ("x,y\n1,2\n-,-\n3,4", [1]),
        ("x,y\n1,2\n3,4\n-,-", [2]),
        ("y\n-\n1\n-\n3", [0, 2]),
        ("y\n-\n-\n3", [0, 1]),
    ],
)
def test_dashes_among_the_data_are_missing_values(content, gaps):
    assert np.flatnonzero(read(content).y.isna()).tolist() == gaps


@pytest.mark.parametrize(
    "content",
    [
        "x,y\n１,２.１\n3,6.2",
        "ｘ，ｙ\n＋１，２．１\n３，６２０％",
        "x,y\n１，２．１\n3,6.2",
        "x;y\n１;２，１\n3;6,2",
        "结果，三月\nx,y\n1,2.1\n3,6.2",
        "x，y\n1,2.1\n3,6.2",
        "x\u3000y\n１\u3000２１ｅ－１\n3\u30006.2",
        "x,y\n١,٢٫١\n३,۶.۲",
    ],
)
def test_digits_and_signs_of_other_scripts(content):
    assert read(content).to_dict("list") == XY


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x,y\n10²,1\n2,3\n4,5", "Line 2, column x"),
        ("x;y\n１．２３４;5\n", "ambiguous"),
        ("time (s) mass\n1.5 2\n3.5 4", "3 names"),
        ("x y z\n1 2 3\n4   6\n7 8 9", "Line 3 has 2 of 3 cells"),
        ("name,x\na,1,5\nb,2,5", "Line 2 has 3 cells"),
        ("x y\n1 2.5 #a\n2 3.5 #b", "Line 2 has 3 cells"),
        ("id,x,y\n,m,s\na,1,2\nb,3,4\nc,5,6", "Line 2, column x"),
        ("x,y\n1,2\n####,3\n4,5", "Line 3, column x"),
        ("y\n1\n2\n3\n#DIV/0!", "Line 5, column y"),
        ("y\n1\n2\n3\n<0.1", "Line 5, column y"),
        ("y\n1\n2\n3\n-inf", "Line 5, column y"),
        ("y\n1\n2\n---\n3", "Line 4, column y"),
    ],
)
def test_what_cannot_be_told_is_refused(content, cause):
    assert cause in refusal(content)
