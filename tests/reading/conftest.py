import pytest

from whitsim.reading import read_table


@pytest.fixture(scope="session")
def table_of(tmp_path_factory):
    """Saves text as a file named table.csv, and reads it."""
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def read(text, expected=(), encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_table(path, expected)

    return read


@pytest.fixture(scope="session")
def column_of(table_of):
    """A table with semicolons whose column `value` holds the cells given."""
    return lambda *cells: table_of("label;value\n" + "".join(f"a;{cell}\n" for cell in cells), ["value"])
