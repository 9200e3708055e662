"""The one place where users' files become text."""

import codecs
import unicodedata

from railroad.errors import BadInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def decode_text(content: bytes, guess: bool) -> str:
    """With `guess`, a file in a code page is read as Western European; the caller says so to the user."""
    encoding = encoding_of(content) or ("cp1252" if guess else "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise BadInput(f"Line {line} is not {encoding.upper()} text. Save the file as UTF-8.") from error
    lines = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return unicodedata.normalize("NFC", lines)
