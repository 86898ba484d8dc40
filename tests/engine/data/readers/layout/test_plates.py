"""Each well's value is 100 × its row + its column, so that a misplaced one shows."""

import pytest
import xlsxwriter

from engine.errors import InputError

LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdef"


def grid(corner="", size=(4, 6), cell=lambda r, c: 100 * r + c):
    columns = range(1, size[1] + 1)
    body = ([LETTERS[r], *(cell(r, c) for c in columns)] for r in range(size[0]))
    return [[corner, *columns], *body]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def placed(table, name, more=0):
    rows = list(dict.fromkeys(table["row"]))
    assert table["well"] == [
        f"{r}{c:.0f}" for r, c in zip(table["row"], table["column"], strict=True)
    ]
    wells = zip(table["row"], table["column"], strict=True)
    return table[name] == [100 * rows.index(row) + column + more for row, column in wells]


@pytest.mark.parametrize("size", [(4, 6), (6, 8), (8, 12), (16, 24), (32, 48)])
def test_readings_and_layout_make_a_row_a_well(files, size):
    layout = grid("Sample", size, lambda r, c: f"S{r}")
    table = files.columns(text([["OD450"], *grid("", size), [], *layout]))
    assert list(table) == ["well", "row", "column", "OD450", "Sample"]
    assert len(table["well"]) == size[0] * size[1]
    assert placed(table, "OD450")
    assert table["Sample"][size[1]] == "S1"


def test_a_lone_grid_is_a_plate_when_asked_and_in_the_window(files):
    lone = text(grid())
    assert list(files.columns(lone))[1:] == list("123456")
    assert placed(files.columns(lone, layout="plate"), "value")
    assert placed(files.columns(lone, auto=True), "value")
    assert placed(files.columns(text(row[1:] for row in grid()[1:]), layout="plate"), "value")
    with pytest.raises(InputError, match="no grid of wells"):
        files.read("x,y\n1,2\n3,4", layout="plate")


def test_a_grid_parted_by_spaces_with_a_gap_under_its_numbers(files):
    top, *body = grid()
    assert placed(files.columns(text([top, [], *body], "   "), auto=True), "value")


def test_lines_within_a_row_are_named_at_their_right_and_their_letter_may_be_merged(files):
    with xlsxwriter.Workbook(files.folder / "lines.xlsx") as book:
        sheet = book.add_worksheet()
        top, *body = grid()
        sheet.write_row(0, 0, top)
        for at, (letter, *cells) in enumerate(body):
            sheet.merge_range(1 + 2 * at, 0, 2 + 2 * at, 0, letter)
            sheet.write_row(1 + 2 * at, 1, [*cells, "Max V"])
            sheet.write_row(2 + 2 * at, 1, [*(cell + 0.5 for cell in cells), "Lag"])
    table = files.columns(files.folder / "lines.xlsx")
    assert placed(table, "Max V")
    assert placed(table, "Lag", 0.5)


def test_grids_on_sheets_of_their_own_are_one_plate(files):
    path = files.xlsx({"OD": grid(), "Dose": grid(cell=lambda r, c: 100 * r + c + 1)})
    assert placed(files.columns(path, auto=True), "Dose", 1)


def test_a_grid_for_each_time_is_a_series_apart_from_the_rates_beneath(files):
    rows = [["Time", "Temp", *range(1, 7)]]
    for minute in range(3):
        body = [["", "", *(cell + minute for cell in row[1:])] for row in grid()[1:]]
        body[0][:2] = f"0:0{minute}:00", 37
        rows += [*body, []]
    series, rates = files.every(text([*rows, *grid("Rate")], "\t")).values()
    assert (series["Time"][2], series["B3"]) == ("0:02:00", [103, 104, 105])
    assert placed(rates, "Rate")


def test_a_list_of_wells_is_not_parted_at_the_spaces_in_its_labels(files):
    table = files.columns("well,label\nA1,Standard @ 800\nA2,Standard @ 400\nA3,Blank")
    assert table["label"] == ["Standard @ 800", "Standard @ 400", "Blank"]


WELLS = [(f"{LETTERS[r]}{c}", 100 * r + c) for r in range(4) for c in range(1, 7)]


def test_wells_across_the_page_are_turned_down_it(files):
    names, values = zip(*WELLS, strict=True)
    rows = [["Well", *names], ["Content", *["blank"] * 24], ["OD", *values]]
    assert placed(files.columns(text(rows), auto=True), "OD")
    once = [["Temperature", *names], [25, *values], []]
    assert placed(files.columns(text(once * 2), auto=True), "value (2)")


def test_times_across_the_page_are_turned_down_it(files):
    rows = [["Time [s]", 0, 60, 120], *([well, v, v + 1, v + 2] for well, v in WELLS)]
    table = files.columns(text(rows), auto=True)
    assert (table["Time [s]"], table["B3"]) == ([0, 60, 120], [103, 104, 105])


def test_a_part_filled_plate_without_letters_keeps_its_tabs(files):
    def rows(empty, end):
        cells = grid("", (8, 12), lambda r, c: 100 * r + c + 0.5 if r < 4 and c < 10 else empty)
        return [["", "", *row[1:], *end] for row in cells]

    raw, reduced = rows("", ["", ""]), rows(" ", [""])
    raw[0][1], raw[1][1] = "Temperature(C)", 23.1
    title = [["##BLOCKS= 1"], ["Plate:", "Plate1", 1.3, "PlateFormat", "Endpoint"]]
    table = files.columns(text([*title, *raw, [], *reduced, ["~End"]], "\t"), auto=True)
    assert dict(zip(table["well"], table["Plate1"], strict=True))["D9"] == 309.5
