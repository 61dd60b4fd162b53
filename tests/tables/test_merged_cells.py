import pytest

import pmc_core as pmc
from tests.tables.reading import notes_of
from tests.tables.sheets import merged_table

GROUPS = [["region", "y"], ["east", 1], [None, 2], [None, 3], ["west", 7], [None, 8], [None, 9]]


def test_a_merged_label_belongs_to_each_of_its_rows():
    table = merged_table(GROUPS, "A2:A4", "A5:A7")
    assert table.groupby("region").y.mean().to_dict() == {"east": 2, "west": 8}
    assert table.attrs["notes"] == [
        "A merged cell gave its value to each cell that it covers: ranges A2:A4, A5:A7."
    ]


def test_a_blank_cell_outside_any_merge_stays_missing():
    assert merged_table(GROUPS, "A2:A3", "A5:A7").region.isna().tolist() == [False] * 2 + [True] + [False] * 3


def test_a_merged_number_in_the_last_column():
    table = merged_table([["y", "dose"], [1, 0.5], [2], [3, 0], [4]], "B2:B3", "B4:B5")
    assert table.dose.tolist() == [0.5, 0.5, 0, 0]


def test_a_block_is_filled_down_and_across():
    table = merged_table([["id", "a", "b"], [1, 5], [2], [3, 6, 7]], "B2:C3")
    assert table.to_dict("list") == {"id": [1, 2, 3], "a": [5, 5, 6], "b": [5, 5, 7]}


@pytest.mark.parametrize(
    ("title", "merge"), [([["Yields"]], "A1:B1"), ([["Yields"], []], "A1:F2"), ([[2024]], "A1:B1")]
)
def test_a_merged_title_is_neither_a_header_nor_data(title, merge):
    table = merged_table([*title, ["x", "y"], [1, 2], [3, 4]], merge)
    assert table.to_dict("list") == {"x": [1, 3], "y": [2, 4]} and "merged" not in notes_of(table)


def test_a_merged_remark_below_the_table_is_still_a_footer():
    table = merged_table([["x", "y"], [1, 2], [3, 4], ["Source: our own plots"]], "A4:B4")
    assert table.to_dict("list") == {"x": [1, 3], "y": [2, 4]}


def test_a_header_of_two_rows_takes_its_names_from_both():
    rows = [["farm", "height", None, "weight"], [None, "before", "after", "start", "end"]]
    table = merged_table([*rows, ["Ash", 1, 2, 3, 4], ["Elm", 5, 6, 7, 8]], "A1:A2", "B1:C1", "D1:E1")
    assert list(table) == ["farm", "before", "after", "start", "end"] and table.end.tolist() == [4, 8]
    assert "The heading 'weight' stands over columns start, end." in notes_of(table)


def test_records_that_are_two_cells_tall_and_wide_are_not_repeated():
    rows = [["x", None, "y"], [], [1, None, 2], [], [3, None, 4]]
    merges = [f"{left}{top}:{right}{top + 1}" for left, right in ("AB", "CD") for top in (1, 3, 5)]
    assert merged_table(rows, *merges).to_dict("list") == {"x": [1, 3], "y": [2, 4]}


def test_a_value_that_a_merge_hides_is_read_and_noted():
    table = merged_table([["g", "y"], ["east", 1], ["east", 2], ["north", 3]], "A2:A4")
    assert table.g.tolist() == ["east", "east", "north"] and "another value in cell A4," in notes_of(table)


def test_a_merge_to_the_end_of_the_sheet_adds_no_rows_or_columns():
    table = merged_table([["y", "g"], [1, "east"], [2], [3]], "B2:XFD1048576")
    assert table.to_dict("list") == {"y": [1, 2, 3], "g": ["east"] * 3}


@pytest.mark.slow
def test_thousands_of_overlapping_merges_are_refused():
    with pytest.raises(pmc.PmcError, match="too large"):
        merged_table([["y"], *[[1]] * 4000], *(f"A{top}:A9999" for top in range(2, 4000)))
