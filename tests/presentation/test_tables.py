import numpy as np
import pytest

from whitsim.presentation.tables import Column, ColumnFormat, Table, TableCell, TableCells, column


@pytest.mark.parametrize(
    ("style", "values", "expected"),
    [
        ("number", [12.3456, 1.5, None, -0.0], "12.35|1.50|–|0.00"),
        ("number", [264, 1234567.8, 0.00123456, -3e-9, "n/a"], "264|1,234,568|0.001235|−3.000e−09|n/a"),
        ("number", [1500.5] * 40 + [0.004], "1,500|" * 40 + "0.0040"),
        ("number", [0.89533, -0.07376, 0.18202, 1.0, 0.0005466], "0.8953|−0.0738|0.1820|1.0000|0.00055"),
        ("number", [196.24308, 196.16702, 196.14324], "196.243|196.167|196.143"),
        ("number", [1e12 + 0.4, 1e12 + 0.3], "1,000,000,000,000.40|1,000,000,000,000.30"),
        ("number", [199.8, 199.8 + 1e-10], "199.8|199.8"),
        ("number", [36, 0.99999375, 0.8848], "36|0.999994|0.885"),
        ("p", [0.00009, 0.0001, 0.04321, float("nan")], "< 0.0001|0.0001|0.0432|–"),
        ("percent", [0, 0.0002, -0.125, 0.9999, 1], "0.0%|< 0.1%|−12.5%|> 99.9%|100.0%"),
        ("count", [12000, 3.0, 17.25], "12,000|3|17.25"),
        ("result", [80.0, 1243.6, 0.03124, None], "80.0|1,244|0.0312|–"),
        ("change", [0.032, -0.0004, 0.0], "+3.2%|−0.04%|no change"),
        ("text", [1998, "1998–99"], "1998|1998–99"),
    ],
)
def test_numbers_are_written_as_people_write_them(style, values, expected):
    assert "|".join(map(ColumnFormat(Column("", values, style)).words, values)) == expected


def test_a_small_estimate_among_larger_ones_keeps_its_figures():
    assert ColumnFormat(Column("Estimate", [1.2834e-5, 3.1, -0.3005, 0.0251])).words(1.2834e-5) == "0.00001283"


def test_cells_have_their_alignment_shade_and_kind_and_no_rule_parts_a_total_from_its_parts():
    names = Column("Measure", ["Catch", "East", "Eggs"])
    changes = Column("Change", [0.1, "+1% to +2%", None], "change", shades=[1, None, 0])
    cells = TableCells(Table("", [names, changes], row_kinds=["total", "part", "total"]))
    assert cells.headings == [TableCell("Measure", "left"), TableCell("Change", "right")]
    assert [row[1] for row in cells.rows()] == [
        TableCell("+10.0%", "right", 1, "total", ruled=False),
        TableCell("+1% to +2%", "right", None, "part", ruled=True),
        TableCell("–", "right", 0, "total", ruled=True),
    ]
    assert cells.excel_format(0, 1) == "+0.0%;-0.0%;0.0%"


def test_a_column_holds_pythons_own_numbers_and_none_for_nan():
    values = column("", [np.int64(3), np.float32(0.5), np.nan, np.inf]).values
    assert [(type(each), each) for each in values[:2]] + values[2:] == [(int, 3), (float, 0.5), None, None]
