"""Tables with a row for each edge, whose vertices have names."""

import numpy as np

from ..._arrays import Array
from ..graph import Graph
from ..limits import check_room
from .choices import SPACES, Choices, Reading
from .columns import ColumnFinder
from .delimiters import delimiter_name
from .layout import find_layout
from .names import NameColumns, verbatim_delimiter
from .numbers import NumberColumn, is_number, is_quantity
from .problems import SAY_WEIGHT, FileProblem, warn_at
from .rows import IGNORED, TEXT, Row, blocks_of
from .sample import TELLING_ROWS, Sample

_BYTES_PER_ROW = 100  # while the names are numbered


def read_edge_list(sample: Sample, choices: Choices) -> Reading:
    return _EdgeList(sample, choices).read()


class _EdgeList:
    """Every row from the first edge on is an edge, a comment, or an error."""

    def __init__(self, sample: Sample, choices: Choices) -> None:
        self._sample, self._choices = sample, choices
        self._layout = layout = find_layout(sample, choices)
        header = layout.header
        self._width = len(header.cells) if header else max(len(row.cells) for row in layout.rows)
        if header and sample.delimiter != SPACES:  # a column of notes may have no name
            unnamed = sample.text.count(sample.delimiter, header.start, header.end) + 1
            self._width = max(self._width, unnamed)
        seen = max(len(row.cells) for row in (*layout.rows, header) if row)
        self._finder = ColumnFinder(layout, min(self._width, seen + 1), choices)
        self._roles, self._watched = self._finder.find()
        self._comments = 0
        self._marked_comments: dict[str, Row] = {}  # those shaped like edges, by their first cell
        self._marked_edges: dict[str, Row] = {}

    def read(self) -> Reading:
        sample, layout, roles = self._sample, self._layout, self._roles
        graph = Graph([], labels=[]) if layout.start is None else self._graph(layout.start)
        facts = [f"cut at {delimiter_name(sample.delimiter)}"]
        facts.append(f"header on line {layout.header.line}" if layout.header else "no header")
        facts += [f"{role} {self._finder.name(column)}" for role, column in roles.items()]
        facts += ["no weight column"] * ("weight" not in roles)
        for count, what in ((layout.titles, "title"), (self._comments, "comment")):
            facts += [f"{count} {what}{'s' * (count > 1)} skipped"] * (count > 0)
        return Reading(graph, "tsv" if sample.delimiter == "\t" else "csv", ", ".join(facts))

    def _graph(self, start: Row) -> Graph:
        text, delimiter, roles = self._sample.text, self._sample.delimiter, self._roles
        check_room(text.count("\n") * _BYTES_PER_ROW, "reading so many rows")
        read = {0, *roles.values(), *self._watched}
        kinds = [TEXT if column in read else IGNORED for column in range(self._width)]
        header, weights = self._layout.header, None
        names = NameColumns(verbatim_delimiter(text[header.start : header.end] if header else ""))
        if "weight" in roles:
            where = f", in {self._finder.name(roles['weight'])}"
            if self._choices.weight is None:
                where += f". Another column can be named with {SAY_WEIGHT}"
            weights = NumberColumn(self._choices.decimal, "," if delimiter == ";" else ".", where)
        wanted = list(roles.values())
        for lines, cells in blocks_of(
            text, delimiter, start, kinds, wanted, self._is_regular, self._mend
        ):
            names.extend(cells[0], cells[1])
            if weights is not None:
                weights.extend(cells[2], lines)
        edges, labels = names.numbered()
        graph = Graph(edges, None if weights is None else weights.values(), labels=labels)
        self._check_marked_rows(graph)
        return graph

    def _is_regular(self, cells: list[Array]) -> bool:
        def lengths(column: int) -> Array:
            return np.strings.str_len(np.strings.strip(cells[column]))

        if np.isin(np.strings.lstrip(cells[0]).astype("S1"), [b"#", b"%"]).any():
            return False
        is_complete = all(lengths(column).all() for column in self._roles.values())
        return is_complete and not any(lengths(i).any() for i in self._watched if i < len(cells))

    def _mend(self, row: Row) -> list[str] | None:
        cells = [row.cells[i] if i < len(row.cells) else "" for i in self._roles.values()]
        if row.is_marked:
            is_shaped = self._is_shaped_like_an_edge(row, cells)
            if row.is_comment or not (is_shaped or self._sample.delimiter != SPACES):
                self._comments += 1
                if is_shaped:
                    self._marked_comments.setdefault(row.cells[0], row)
                return None
            self._marked_edges.setdefault(row.cells[0], row)
        if len(row.cells) > self._width:
            cause = f"this row has {len(row.cells)} cells, and the table has {self._width} columns"
            raise FileProblem(row.line, f"{cause}. Does a name or a number need quotation marks?")
        if not all(cells):
            cut = ": is the file cut short?" if row.end == len(self._sample.text) else ""
            raise FileProblem(row.line, f"the {list(self._roles)[cells.index('')]} is missing{cut}")
        self._check_other_cells(row)
        return cells

    def _is_shaped_like_an_edge(self, row: Row, cells: list[str]) -> bool:
        if len(row.cells) > self._width or not all(cells) or not all(map(is_quantity, cells[2:])):
            return False
        is_prose = len(cells) == 2 and self._sample.has_numbered_ends and not is_number(cells[1])
        return not is_prose or len(self._layout.rows) < TELLING_ROWS

    def _check_other_cells(self, row: Row) -> None:
        watched = self._watched
        for column in range(min(watched), len(row.cells)) if watched else ():
            if (column in watched or column > max(watched)) and is_quantity(row.cells[column]):
                cause = (
                    f"{self._finder.name(column)} begins to hold numbers, which could be weights"
                )
                raise FileProblem(row.line, f"{cause}: say so with {SAY_WEIGHT}")
        if self._sample.text.count("\n", row.start, row.end) > 1:
            whole_row = len(self._roles) - 1
            if any("\n" in c and c.count(self._sample.delimiter) >= whole_row for c in row.cells):
                cause = "a quoted cell runs over lines that could be edges: is a mark not closed?"
                warn_at(row.line, cause)

    def _check_marked_rows(self, graph: Graph) -> None:
        """A line that starts with # or % may be a comment, or an edge from such a name."""
        if not (self._marked_comments or self._marked_edges):
            return
        labels, remedy = graph.labels or (), "Put the name in quotation marks if it is an edge"
        for name in self._marked_comments.keys() & set(labels):
            cause = f"this looks like a comment, but {name!r} is a vertex on another line"
            raise FileProblem(self._marked_comments[name].line, f"{cause}. {remedy}")
        for row in [row for name, row in self._marked_comments.items() if name.strip("#%")][:1]:
            cause = f"{row.shown!r} is read as a comment, though it could be an edge"
            warn_at(row.line, f"{cause}. {remedy}")
        others = (str(labels[v]) for v in np.unique(graph.edges[:, 1]))
        if self._marked_edges and not any(name.startswith(("#", "%")) for name in others):
            row = next(iter(self._marked_edges.values()))
            cause = f"{row.shown!r} is read as an edge, though it could be a comment"
            warn_at(row.line, f"{cause}. {remedy}, and a space after the mark if it is not")
