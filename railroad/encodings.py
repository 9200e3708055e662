"""The one place where users' files become text."""

import codecs
import re
import unicodedata
from itertools import islice, pairwise

from railroad.errors import BadInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The likeliest first.
CODE_PAGES = {
    "cp1252": "Windows-1252",
    "mac-roman": "Mac Roman",
    "cp437": "DOS 437",
    "cp850": "DOS 850",
    "cp1250": "Windows-1250",
    "cp1251": "Windows-1251",
    "cp932": "Shift JIS",
    "gb18030": "GB18030",
    "cp950": "Big5",
    "cp949": "EUC-KR",
}
_ACCENTED = re.compile(rb"[A-Za-z]{0,20}(?:[\x80-\xff][@-~]?[A-Za-z]{0,20})+")
_USUAL_MARKS = "\xa0\xb0\xb7\xbc\xbd\xbe\u2013\u2014\u2018\u2019\u201c\u201d\u2020\u2022\u2026"


def encoding_of(content: bytes) -> str | None:
    """What the file shows itself to be; None for a code page, which nothing in a file names."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:400]
    if sample.count(0) > len(sample) // 3:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    # A code page hardly ever makes valid UTF-8 of an accent, so one that does marks the file as that.
    return "utf-8" if content.isascii() or not content.decode("utf-8", "ignore").isascii() else None


def code_pages_for(content: bytes) -> dict[str, str]:
    """The code pages that the file could be in, each with a word as it reads there. The best is first."""
    words = list(dict.fromkeys(found[0] for found in islice(_ACCENTED.finditer(content), 200)))
    readings: dict[str, list[str]] = {}
    for page in CODE_PAGES:
        try:
            content.decode(page)
        except UnicodeDecodeError:
            continue
        if (read := [word.decode(page, "replace") for word in words]) not in readings.values():
            readings[page] = read
    ranked = sorted(readings, key=lambda page: sum(map(_oddness, readings[page])))
    return {page: max(readings[page], key=len, default="")[:30] for page in ranked}


def _oddness(word: str) -> int:
    """How unlike anything that a person would type."""
    foreign = [c for c in word if not c.isascii()]
    letters = [c for c in word if c.isalpha()]
    scripts = {unicodedata.name(c, "?").split()[0] for c in letters}
    return (
        ("\\" in word)
        + sum(not c.isalpha() and c not in _USUAL_MARKS for c in foreign)
        + sum(a.islower() and b.isupper() for a, b in pairwise(word))
        + len(re.findall(r"[a-z][^\w\s\u2019][a-z]|[A-Z]{2}[^\w\s\u2019][A-Z]{2}", word))
        + ("LATIN" in scripts and (len(scripts) > 1 or len(foreign) == len(letters) > 2))
        + bool(re.match(r"[A-Z]{2}", word) and any(c.islower() for c in foreign))
    )


def decode_text(content: bytes, guess: bool, code_page: str = "cp1252") -> str:
    """With `guess`, a file that is not Unicode is read in `code_page`; the caller says so to the user."""
    encoding = encoding_of(content) or (code_page if guess else "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise BadInput(f"Line {line} is not {encoding.upper()} text. Save the file as UTF-8.") from error
    lines = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return unicodedata.normalize("NFC", lines)
