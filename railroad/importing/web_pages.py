"""The tables of a web page, or of a spreadsheet that was saved as one, on one sheet."""

import re
from html.parser import HTMLParser

from railroad.importing.cells import MOST_COLUMNS, Address, Filling, Grid

_LINES = ("p", "div", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6")
_UNSEEN = ("script", "style", "title")


def is_web_page(text: str) -> bool:
    return bool(re.search(r"<table[\s>]", text, re.IGNORECASE))


def page_grid(text: str) -> Grid:
    page = _Page()
    page.feed(text)
    page.close()
    page.put()
    return page.filling.grids[0]


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.filling = Filling()
        self.looks = self.filling.begin()
        self.row = self.column = 0
        # The cell being read, and the first row that is free in each column under a tall cell.
        self.cell: Address | None = None
        self.free: dict[int, int] = {}
        self.words: list[str] = []
        self.is_bold = self.is_unseen = False

    def put(self) -> None:
        """Text outside any cell is a line of its own."""
        if text := "".join(self.words).strip():
            self.row += self.cell is None
            self.filling.put(*(self.cell or (self.row, 0)), text, self.is_bold)
        self.cell, self.words, self.is_bold = None, [], False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th", "tr", "table") or (tag in _LINES and not self.cell):
            self.put()
        if tag in ("tr", "table"):
            self.row, self.column = self.row + bool(self.filling.grids[0].rows), 0
        elif tag in ("td", "th"):
            self._begin_cell(dict(attrs))
        elif tag in ("br", "sup", *_LINES):
            self.words.append(" ")
        self.is_bold |= tag in ("b", "strong")
        self.is_unseen |= tag in _UNSEEN

    def _begin_cell(self, attributes: dict[str, str | None]) -> None:
        spans = (re.match(r"[1-9][0-9]{0,2}", attributes.get(name) or "") for name in ("rowspan", "colspan"))
        down, across = (min(int(span[0]), MOST_COLUMNS) if span else 1 for span in spans)
        while self.free.get(self.column, 0) > self.row:
            self.column += 1
        self.cell = (self.row, self.column)
        if down * across > 1 and self.column < MOST_COLUMNS:
            self.looks.merged.append((self.cell, (self.row + down - 1, self.column + across - 1)))
            self.free |= dict.fromkeys(range(self.column, self.column + across), self.row + down)
        self.column += across

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table"):
            self.put()
        self.row += tag == "table"
        self.is_unseen &= tag not in _UNSEEN

    def handle_data(self, data: str) -> None:
        if not self.is_unseen:
            self.words.append(data)
