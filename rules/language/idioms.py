"""Other words for the book's own, and words that add nothing. Each means the same in every form."""

import re
from functools import partial

from rules.language.cursor import Cursor, Mismatch, blank
from rules.language.figures import NUMBER_WORDS
from rules.language.sentences import full_stops
from rules.language.slow import SPEED
from rules.language.tokens import tokenize

# Before these, "will" or "is directed to" adds nothing.
_VERB = (
    "meet|pass|wait|run|take|hold|have|work|display|carry|clear|keep|protect|return|reduce|reverse"
    "|cross|overtake|remain|stay|go"
)
_AUXILIARY = "<< will|shall|must (also) / is|are (hereby) (directed|instructed|authorized|ordered) to >>"
_KIND = "[{ward}] [superior / regular / {ordinal} class] trains"
_GONE = "have (all) << arrived [and|or left|departed] / left|departed|passed >>"
_LET = "(and / to) let|allow|permit"
_SLOWER = "(will|shall|must / do) << not exceed / reduce speed to >>"
_CLIPPED = {
    "between": "btwn|betw|bet|btw",
    "until": "untl|untill",
    "instead": "inst|instd",
    "against": "agst|agnst",
    "siding": "sdg|sidg",
    "track": "trk",
    "signals": "sigs|sgls",
    "right": "rgt|rght",
    "order": "ord",
    "section": "sect",
    "protecting": "protg",
    "mins": "mns",
    "MP": "mileage|milepole",
}

# The words that give an idiom away, its parts, and what the book would say with those parts.
IDIOMS: tuple[tuple[str, tuple[str, ...], str], ...] = (
    *((clipped, (clipped,), word) for word, clipped in _CLIPPED.items()),
    # Words that add nothing.
    ("will|shall|must|directed|instructed|authorized|ordered", (_AUXILIARY, _VERB), "{1}"),
    ("shall|must", ("shall|must not",), "will not"),
    ("be", ("will|shall be", "annulled|cancelled"), "is {1}"),
    ("the", ("the", "<< {train} / {station} / {group} / siding|main|order >>"), "{1}"),
    ("train", ("train", "{train}"), "{1}"),
    ("station", ("{station}", "station {no_station_work}"), "{0}"),
    ("hereby", ("hereby",), ""),
    # Only engines and sections are paired off anyway. Elsewhere the word changes who meets whom.
    ("respectively", ("as {sections} ((from) {point} to {point})", "respectively"), "{0}"),
    ("now", ("may now go",), "may go"),
    # Other words for the same thing.
    ("place|lieu|rather", ("<< in place|lieu of / rather than >>",), "instead of"),
    ("exception|excepting|than", ("<< with (the) exception of / excepting / other than >>",), "except"),
    ("far", ("as far as", "{station}"), "to {1}"),
    (
        "behind|later",
        ("{minutes}", "<< behind / later than >> (its) << schedule|scheduled (time) / time >>"),
        "{0} late",
    ),
    ("cross|crosses", ("cross|crosses", "{train}"), "meet {1}"),
    ("overtake|around", ("<< overtake and pass / go around >>", "{train}"), "pass {1}"),
    ("remain|stay", ("remain|stay", "at {point} until|till"), "wait {1}"),
    ("remain|stay|keep", ("<< remain|stay on / keep (to|on) >> (the)", "main track|line"), "hold {1}"),
    ("go", ("go in|into|on (the) siding",), "take siding"),
    ("rescinded|revoked", ("rescinded|revoked",), "annulled"),
    ("flags", ("display|displays|carry|carries green flags",), "display signals"),
    # After a train's limits, these can be said only of that train.
    ("waiting", ("to {point}", "(and) waiting"), "{0} and wait"),
    ("taking", ("to {point}", "(and) taking"), "{0} and take"),
    ("holding", ("to {point}", "(and) holding"), "{0} and hold"),
    ("passing", ("to {point}", "(and) passing", "{train}"), "{0} and pass {2}"),
    # Words that lean on others in their sentence.
    (
        "ahead",
        ("pass|passes", "{train}", "at {point} and run|runs ahead", "(from) {point}"),
        "{0} {1} {2} of {1} {3}",
    ),
    (
        "let|allow|permit",
        ("{opening} {train}", f"take|takes siding {_LET}", "{train}", "(to) pass|by", "at {point} {stop}"),
        "{2} hold main track pass {0} {4}",
    ),
    (
        "let|allow|permit",
        ("{opening} {train}", "take|takes siding", "at {point}", _LET, "{train}", "(to) pass|by {stop}"),
        "{4} hold main track pass {0} {2}",
    ),
    (
        "passenger|psgr",
        (f"passenger|psgr trains {_SLOWER}", SPEED, f"(and) freight|frt trains ({_SLOWER})", SPEED),
        "do not exceed {1} frt trains {3}",
    ),
    (
        "overdue",
        ("{opening} at", "{when}", "(all) overdue", _KIND, _GONE, "(at)", "{station}"),
        "all {3} due at {6} before {1} {4}",
    ),
    (
        "overdue",
        ("{opening} (all) overdue", _KIND, "at {station}", "at", "{when}"),
        "all {1} due {2} before {4}",
    ),
)
_SIGNS = [(frozenset(signs.split("|")), parts, plain) for signs, parts, plain in IDIOMS]
IDIOM_WORDS = frozenset(word for signs, _, _ in _SIGNS for word in signs)
_LETTER_BY_LETTER = re.compile(r"\(?(?<![\w-])\w(?:-\w)+(?![\w-])\)?")
_BROKEN_DECIMAL = re.compile(r"(?i)\b(mp ?[0-9]+) (\.[0-9])")


@blank
def opening(c: Cursor) -> None:
    """The start of a sentence."""
    if c.at and not any(stop.at == c.at and not stop.is_doubtful for stop in full_stops(c.text, c.tokens)):
        raise Mismatch


@blank
def no_station_work(c: Cursor) -> None:
    if c.word() in ("work", "sign", "limits", "switch", "platform") and c.word(1) != "extra":
        raise Mismatch


def _said_once(found: re.Match[str]) -> str:
    """Operators spelled names and figures out after saying them: "Summit S-u-m-m-i-t", "45 4-5"."""
    letters = found[0].strip("()").replace("-", "").casefold()
    before = [token.word for token in tokenize(found.string[: found.start()])][-4:]
    # "11 1-1" could be No 11 and then First 1.
    is_plain = len(letters) > 2 or found[0][0] == "("
    if is_plain and any("".join(before[start:]) == letters for start in range(len(before))):
        return ""
    return letters if letters in NUMBER_WORDS else found[0]


def without_echoes(text: str) -> str:
    return _LETTER_BY_LETTER.sub(_said_once, _BROKEN_DECIMAL.sub(r"\1\2", text))


def _restated(c: Cursor, parts: tuple[str, ...], plain: str) -> str:
    typed = []
    for part in parts:
        since = c.at
        c.say(part)
        typed.append(c.text[slice(*c.span(since))] if c.at > since else "")
    return plain.format(*typed)


def in_plain_words(c: Cursor) -> str:
    """The text with each idiom put the book's way. None reaches over a full stop or into a station's name."""
    present = {token.word for token in c.tokens}
    likely = [(parts, plain) for signs, parts, plain in _SIGNS if signs & present]
    if not likely:
        return c.text
    ends = [stop.at for stop in full_stops(c.text, c.tokens) if not stop.is_doubtful]
    pieces, copied = [], 0
    while c.at < len(c.tokens):
        since = c.at
        c.end = next((end for end in ends if end > since), len(c.tokens))
        named = c.station_ahead()
        tries = (
            c.attempt(partial(_restated, parts=parts, plain=plain))
            for parts, plain in likely
            if (parts[0] == "{station}" if named else c.could_begin(parts[0]))
        )
        if (words := next((each for each in tries if each is not None), None)) is None:
            c.at += named[1] if named else 1
        else:
            start, end = c.span(since)
            pieces += [c.text[copied:start], words]
            copied = end
    return "".join([*pieces, c.text[copied:]])
