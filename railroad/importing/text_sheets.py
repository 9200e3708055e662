"""Text as a grid: separated values, a Markdown table, or columns lined up with spaces."""

import csv
import io
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import islice

from railroad.errors import BadInput
from railroad.importing.cells import MOST_COLUMNS, MOST_ROWS, Filling, Grid

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|"}
SPACES = "spaces"
_SAMPLE = 300
_RULE = re.compile(r"[\s|:+=\-\u2500-\u257f]*")
_BOLD = re.compile(r"\s*(\*\*|__)(.+)\1\s*")


def likeliest_separator(text: str) -> str:
    """The first that cuts most of the lines. A decimal comma cuts them too, so the rarer ones come first."""
    lines = [line[:10_000] for line in islice(filter(str.strip, io.StringIO(text)), _SAMPLE)]
    sample = "".join(lines).replace("\u2502", "|")
    cuts = {name: [len(row) - 1 for row in _separated(sample, each)] for name, each in SEPARATORS.items()}
    cuts[SPACES] = [len(re.findall(r" {2,}", line.strip())) for line in lines]
    if sum(cuts[SPACES]) > 2 * sample.count(","):
        del cuts["comma"]
    lines_cut = {name: sum(map(bool, each)) for name, each in cuts.items()}
    return next(name for name, count in lines_cut.items() if 3 * count >= 2 * max(lines_cut.values()))


def text_grid(text: str, separator: str) -> Grid:
    """`separator` is one of SEPARATORS, or SPACES. A first line such as "sep=;" overrules it."""
    rows: Iterable[list[str]]
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        rows = _separated("\n" + text[declared.end() :], declared[1])
    elif separator == SPACES:
        rows = _lined_up(text.expandtabs().split("\n", MOST_ROWS + 1))
    elif separator == "bar":
        rows = _separated(_without_frame(text), "|")
    else:
        rows = _separated(text, SEPARATORS[separator])
    filling = Filling()
    filling.begin()
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell:
                bold = _BOLD.fullmatch(cell)
                filling.put(row, column, bold[2] if bold else cell, bool(bold))
    return filling.grids[0]


def _separated(text: str, separator: str) -> Iterator[list[str]]:
    # A ditto mark that nobody quoted would swallow the lines after it.
    edge = re.escape(separator)
    text = (
        re.sub(rf'(?<![^{edge}\n])"(?![^{edge}\n])', '""""', text) if _has_lone_quotes(text, edge) else text
    )
    try:
        yield from csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    except csv.Error as error:
        raise BadInput(f"This is neither a spreadsheet nor separated text: {error}.") from error


def _has_lone_quotes(text: str, edge: str) -> bool:
    """Whether every quotation mark is a cell by itself."""
    return '"' in text and not re.search(rf'[^{edge}\n]"|"[^{edge}\n]', text)


def _without_frame(text: str) -> str:
    """A Markdown table's outer bars and rules, and the signs before its titles."""
    lines = text.replace("\u2502", "|").split("\n", MOST_ROWS + 1)
    return "\n".join(
        "|" * bool(line.strip()) if _RULE.fullmatch(line) else re.sub(r"^\s*(\||#+ )", "", line)
        for line in lines
    )


def _lined_up(lines: list[str]) -> Iterator[list[str]]:
    """Two spaces end a cell. Cells that stand over one another make a column."""
    cut = [
        [] if _RULE.fullmatch(line) else list(islice(re.finditer(r"\S+(?: \S+)*", line), MOST_COLUMNS + 1))
        for line in lines
    ]
    widest = max(map(len, cut))
    # Titles and banners run across several columns, so only the fuller lines say where the columns are.
    spans: list[list[int]] = []
    for start, end in sorted({cell.span() for cells in cut if 2 * len(cells) > widest for cell in cells}):
        if spans and start < spans[-1][1]:
            spans[-1][1] = max(end, spans[-1][1])
        else:
            spans.append([start, end])
    starts = [start for start, _ in spans]
    for cells in cut:
        row: dict[int, str] = {}
        for cell in cells:
            before = max(bisect_right(starts, cell.start()) - 1, 0)
            column = before + (cell.start() >= spans[before][1] and before + 1 < len(spans))
            row[column] = f"{row.get(column, '')} {cell[0]}"
        yield [row.get(column, "") for column in range(max(row, default=-1) + 1)]
