"""The one reader of tables of numbers: function pairs, poses and path points, from text, CSV or xlsx.

`text`, `lists` and `workbook` make a grid of `cells`. `steps` leads from there to a table: the `block` of numbers
and its `header`, the columns' `roles`, the rows of the `body`, their `numbers`, and the `conversion` of units.
"""

from linkstudio.files.tables.reader import parse_table, read_table
from linkstudio.files.tables.table import Choices, Kind, Question, Table

__all__ = ["Choices", "Kind", "Question", "Table", "parse_table", "read_table"]
