"""Cuts a sheet into its tables, which may stand under or beside one another. Every cell falls in one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from railroad.importing import headings
from railroad.importing.cells import Grid
from railroad.importing.contents import (
    could_be_a_place,
    is_label,
    mostly,
    number_in,
    times_among,
    times_are_digits,
)
from railroad.importing.particulars import names_a_train, particulars_in
from railroad.importing.tables import ANOTHER, STATION_ROWS, Table, key_of
from railroad.importing.titles import titles_in


def tables_on(grid: Grid, sheet: int, answers: Mapping[str, str]) -> list[Table]:
    rows = [row for row, cells in enumerate(grid.rows) if any(cells)]
    if not rows:
        return []
    as_digits = times_are_digits(grid.rows)
    whole = _Block(grid, sheet, answers, as_digits, rows, range(max(map(len, grid.rows))))
    return [
        block.table()
        for band in whole.stacked()
        for sides in [band.side_by_side()]
        for side in sides
        for block in (side.stacked() if len(sides) > 1 else [side])
    ]


@dataclass
class _Block:
    grid: Grid
    sheet: int
    answers: Mapping[str, str]
    as_digits: bool
    rows: list[int]
    span: range
    # The heading rows of the block above, for one that has none of its own.
    borrowed: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        cells = {row: self.grid.rows[row][self.span.start : self.span.stop] for row in self.rows}
        self.cells = {row: each for row, each in cells.items() if any(each)}
        self.rows = list(self.cells)
        # Some sheets have an empty row after every other.
        self.spacing = min((b - a for a, b in pairwise(self.rows)), default=1)
        self.times = {row: times_among(each, self.as_digits) for row, each in self.cells.items()}

    def part(self, rows: list[int], span: range, borrowed: list[int]) -> "_Block":
        return _Block(self.grid, self.sheet, self.answers, self.as_digits, rows, span, borrowed)

    def table(self) -> Table:
        rows = [*self.borrowed, *self.rows]
        columns = {n for row in rows for n, text in enumerate(self.grid.rows[row]) if text and n in self.span}
        return Table(self.grid, self.sheet, rows, sorted(columns), (self.rows[0], self.span.start))

    def texts(self, row: int) -> list[str]:
        return [text for text in self.cells[row] if text]

    def places(self, row: int) -> set[str]:
        """The longest word in a row is likeliest to be its station."""
        return set(sorted(filter(could_be_a_place, self.texts(row)), key=len)[-1:])

    def mark(self, row: int) -> str:
        return self.answers.get(key_of("row", self.sheet, row, self.span.start), "")

    def _body(self) -> Iterator[int]:
        """Rows with times, and rows of stations under a heading that says so."""
        names = None
        for row, cells in self.cells.items():
            heads = [n for n, text in enumerate(cells) if headings.heads_stations(text)]
            name = "".join(cells[names : names + 1]) if names is not None else ""
            if self.times[row]:
                yield row
            elif heads:
                names = heads[0]
            elif (
                could_be_a_place(name)
                and not (is_label(name) or headings.is_footer(name))
                and any(number_in(text) is not None for text in cells)
            ):
                yield row

    def stacked(self) -> list["_Block"]:
        body = list(self._body())
        if not body:
            return [self]
        index = {row: n for n, row in enumerate(self.rows)}
        heading = self.rows[: index[body[0]]]
        starts: list[tuple[int, list[int]]] = [(0, self.borrowed)]
        seen: set[str] = set()
        for n, (last, following) in enumerate(pairwise(body), 1):
            gap = self.rows[index[last] + 1 : index[following]]
            seen |= self.places(last)
            # The way back starts where the way out ended, so it shows by its second station.
            is_seen = any(self.places(row) & seen - self.places(last) for row in body[n : n + 2] if gap)
            cut = self._cut(heading, last, gap, following, is_seen)
            if cut := cut or self._junction(last, body[n : n + 2], seen):
                start, has_heading = cut
                if has_heading:
                    heading = self.rows[index[start] : index[following]]
                borrowed = [] if has_heading else [row for row in heading if len(self.texts(row)) > 1]
                starts.append((index[start], borrowed))
                seen = set()
        ends = [start for start, _ in starts[1:]] + [len(self.rows)]
        return [
            self.part(self.rows[start:end], self.span, borrowed)
            for (start, borrowed), end in zip(starts, ends, strict=True)
        ]

    def _cut(
        self, heading: list[int], last: int, gap: list[int], following: int, is_seen: bool
    ) -> tuple[int, bool] | None:
        """Where another table starts between two rows of times, and whether it has headings of its own."""
        earlier = [self.cells[row] for row in heading] if gap else []
        fresh = [row for row in gap if is_seen or self.cells[row] not in earlier]
        titles = [row for row in fresh if self._is_title(row) and self.mark(row) in ("", "title")]
        is_apart = following - last > (len(gap) + 1) * self.spacing
        known = {particulars_in(text).number for cells in earlier for text in cells}
        heads = [
            row
            for row in (gap if titles else fresh)
            if self.mark(row) not in STATION_ROWS
            and self._is_heading(row, following, known, is_apart, is_seen or bool(titles))
        ]
        # The table above may end with its trains' numbers again.
        is_old = [self._numbers(row, following) <= known for row in heads]
        if heads and is_old[0] and not all(is_old) and heads[0] - last <= self.spacing:
            heads = heads[1:]
        # Times written as 805 look like train numbers, where a station has a second row of them.
        if self.as_digits and not (is_apart or titles):
            heads = [row for row in heads if any(map(is_label, self.texts(row)))]
        if asked := [row for row in [*gap, following] if self.mark(row) == ANOTHER]:
            return asked[0], any(row >= asked[0] for row in heads)
        if not (titles or heads):
            return None
        at = gap.index(min(titles + heads))
        # What stands close over the heading goes with it, if an empty row parts it from the table above.
        blanks = [n for n, (a, b) in enumerate(pairwise([last, *gap[: at + 1]])) if b - a > self.spacing]
        at = blanks[-1] if blanks else at
        while at and all(map(_is_banner, self.texts(gap[at - 1]))):
            at -= 1
        return gap[at], bool(heads)

    def _junction(self, last: int, rows: list[int], seen: set[str]) -> tuple[int, bool] | None:
        """A branch with no title starts after an empty row, at a station above, and goes on to new ones."""
        if len(rows) < 2 or rows[0] - last <= self.spacing or self.mark(rows[0]):
            return None
        first, second = map(self.places, rows)
        return (rows[0], False) if first & seen - self.places(last) and second - seen else None

    def _numbers(self, row: int, following: int) -> set[str]:
        """Those over the times of another row. One for a pair of columns may stand over either."""
        over = (text for n in self.times[following] for text in self.cells[row][max(n - 1, 0) : n + 1])
        return {particulars_in(text).number for text in over} - {""}

    def _is_title(self, row: int) -> bool:
        first, *others = self.texts(row)
        said = titles_in(first)
        return not others and bool(said.district or said.direction or names_a_train(first))

    def _is_heading(self, row: int, following: int, known: set[str], is_apart: bool, is_new: bool) -> bool:
        texts, cells = self.texts(row), self.cells[row]
        if len(texts) > 1 and any(
            headings.heads_stations(text) or headings.row_label(text) == "number" for text in texts
        ):
            return True
        over = ["".join(cells[n : n + 1]) for n in self.times[following]]
        if any(map(headings.is_footer, texts)):
            return False
        # The numbers of trains to be met stand in a row of their own too, but have been seen before.
        if numbers := self._numbers(row, following):
            is_full = mostly(over, bool) or any(map(is_label, texts)) or any(map(names_a_train, texts))
            return is_full and (is_new or (is_apart and not numbers <= known))
        return len(over) > 1 and mostly(over, could_be_a_place) and (is_new or is_apart)

    def side_by_side(self) -> list["_Block"]:
        names: dict[int, dict[int, str]] = {}
        for row in filter(self.times.get, self.rows):
            for n, text in enumerate(self.cells[row]):
                if text and could_be_a_place(text):
                    names.setdefault(n, {})[row] = headings.plain(text)
        headed = {
            n
            for row, cells in self.cells.items()
            for n, text in enumerate(cells)
            if not self.times[row] and headings.heads_stations(text)
        }
        lists = sorted(n for n, each in names.items() if 2 * len(set(each.values())) > max(len(each), 2))
        first = next((n for n in lists if n in headed), lists[0] if lists else 0)
        lists = [
            n
            for n in lists
            if n in headed
            or n == first
            or mostly(list(names[n].values()), set(names[first].values()).__contains__)
        ]
        filled = {n for cells in self.cells.values() for n, text in enumerate(cells) if text}
        timed = {n for columns in self.times.values() for n in columns}
        edges = [0]
        for left, right in pairwise(lists):
            empty = [n for n in range(left, right) if n not in filled]
            edge = empty[-1] + 1 if empty else max(left + 1, right - (left - max(edges[-1], min(filled))))
            is_twin = not empty and names[left] == names[right]
            if not is_twin and any(edges[-1] <= n < edge for n in timed) and max(timed) >= edge:
                edges.append(edge)
        if len(edges) == 1:
            return [self]
        bounds = [self.span.start + edge for edge in edges] + [self.span.stop]
        return [self.part(self.rows, range(*each), self.borrowed) for each in pairwise(bounds)]


def _is_banner(text: str) -> bool:
    said, titles = particulars_in(text), titles_in(text)
    return bool(titles.railroad or titles.district or titles.timetable or titles.direction or said.class_)
