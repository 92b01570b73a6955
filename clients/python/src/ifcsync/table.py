"""A query's result as rows."""

from __future__ import annotations

from . import api


class Table(list[dict[str, str | float | bool | None]]):
    """A list with a dict for each row: the entity's `key`, and a value for each column.

    `units` has the unit of each column that has one, and `revision` is the one that was read.
    """

    def __init__(self, table: api.Table) -> None:
        self.columns = ["key", *table["columns"]]
        super().__init__(dict(zip(self.columns, [row["key"], *row["cells"]], strict=True)) for row in table["rows"])
        terms = zip(table["columns"], table["terms"], strict=True)
        self.units = {column: term["unit"] for column, term in terms if "unit" in term}
        (self.revision,) = table["revisions"].values()
