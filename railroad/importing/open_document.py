"""An ods workbook's cells. It is streamed, since its sheets end in a million empty rows."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from railroad.importing.cells import MOST_COLUMNS, MOST_ROWS, Filling, Looks, time_shown

_DURATION = re.compile(r"P(?:\d+D)?T(\d{1,9})H(\d{1,9})M([\d.]{1,20})S")


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _said(element: Element) -> dict[str, str]:
    return {_name(key): value for key, value in element.attrib.items()}


def read_ods(archive: ZipFile, filling: Filling) -> None:
    bold: set[str] = set()
    hidden: set[str] = set()
    looks, row = Looks(), 0
    column_styles: list[str] = []
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        match event, _name(element.tag):
            case "end", "style":
                properties = {key: value for part in element for key, value in _said(part).items()}
                name = _said(element).get("name", "")
                bold.update([name] * (properties.get("font-weight") == "bold"))
                hidden.update([name] * (properties.get("display") == "false"))
            case "start", "table":
                said = _said(element)
                looks = filling.begin(said.get("name", ""), said.get("style-name") in hidden)
                row, column_styles = 0, []
            case "end", "table-column":
                said, first = _said(element), len(column_styles)
                count = min(int(said.get("number-columns-repeated", 1)), MOST_COLUMNS - first)
                column_styles += [said.get("default-cell-style-name", "")] * count
                looks.hidden_columns.update(
                    range(first, first + count)
                    if "visibility" in said and said["visibility"] != "visible"
                    else ()
                )
            case "end", "table-row":
                said, cells = _said(element), list(_cells(element))
                count = int(said.get("number-rows-repeated", 1))
                for each in range(row, min(row + count, max(row, MOST_ROWS) + 1) if cells else row):
                    looks.hidden_rows.update([each] * (said.get("visibility", "visible") != "visible"))
                    for column, text, cell in cells:
                        style = cell.get("style-name") or "".join(column_styles[column : column + 1])
                        filling.put(each, column, text, style in bold)
                        down, across = (int(cell.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
                        if down * across > 1:
                            looks.merged.append(((each, column), (each + down - 1, column + across - 1)))
                row += count
                element.clear()


def _cells(row: Element) -> Iterator[tuple[int, str, dict[str, str]]]:
    column = 0
    for cell in row:
        said = _said(cell)
        count = int(said.get("number-columns-repeated", 1))
        if _name(cell.tag) == "table-cell" and (text := _text(cell, said)):
            yield from (
                (n, text, said) for n in range(column, min(column + count, max(column, MOST_COLUMNS) + 1))
            )
        column += count


def _words(element: Element) -> str:
    """Spaces, tabs and line breaks are elements of their own."""
    inner = "".join((_words(part) or " ") + (part.tail or "") for part in element)
    return (element.text or "") + inner


def _text(cell: Element, said: dict[str, str]) -> str:
    shown = " ".join(_words(part) for part in cell if _name(part.tag) == "p").strip()
    if found := _DURATION.fullmatch(said.get("time-value", "")):
        minutes = int(found[1]) * 60 + int(found[2]) + round(float(found[3]) / 60)
        return time_shown(minutes, bool(re.search(r"[AaPp]\.?[Mm]", shown)), shown.startswith("0"))
    if "boolean-value" in said:
        return "yes" if said["boolean-value"] == "true" else "no"
    if "value" in said and said.get("value-type") != "error" and not re.fullmatch(r"0\d{3}", shown):
        return f"{float(said['value']):.10g}"
    if "formula" in said and not shown and "value-type" not in said:
        return "=" + said["formula"].partition("=")[2]
    return said.get("date-value") or shown
