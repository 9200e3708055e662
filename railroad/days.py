"""The days on which a schedule runs. Monday is 0."""

import re

NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
EVERY_DAY = frozenset(range(7))
_SETS = {"daily": EVERY_DAY, "weekdays": frozenset(range(5)), "weekends": frozenset({5, 6})}


def _day(word: str) -> int | None:
    # Timetables write "Tues", "Thurs", "Saty" and "Sundays".
    stems = {word, word.removesuffix("s"), word.removesuffix("y")}
    return next(
        (n for n, name in enumerate(NAMES) if any(len(s) > 1 and name.startswith(s) for s in stems)), None
    )


def _days(words: list[str]) -> frozenset[int] | None:
    days: list[int] = []
    for before, word in zip(["", *words], words, strict=False):
        if word in _SETS:
            days += _SETS[word]
        elif (day := _day(word)) is not None:
            is_range = before == "to" and days
            days += [(days[-1] + n) % 7 for n in range((day - days[-1]) % 7 + 1)] if is_range else [day]
        elif word != "to":
            return None
    return frozenset(days)


def read_days(text: str) -> frozenset[int]:
    """ "daily", "daily except sunday", "mon wed fri", "mon-fri"; no days at all for anything else."""
    text = re.sub(
        r"\b(thru|through)\b|(?<=[a-z.])[-\u2013](?=[a-z]+\W*$)(?<!-.{3}-)",
        " to ",
        text.lower().replace("every day", "daily"),
    )
    words = [word for word in re.findall(r"[a-z0-9]+", text) if word not in ("and", "only", "on")]
    split = next((n for n, word in enumerate(words) if word in ("except", "ex", "exc", "excl")), len(words))
    running, excepted = _days(words[:split] or ["daily"] * bool(words)), _days(words[split + 1 :])
    is_unfinished = split < len(words) and not excepted
    return frozenset() if running is None or excepted is None or is_unfinished else running - excepted


def written_days(days: frozenset[int]) -> str:
    if len(days) >= 6:
        return " except ".join(["daily", *(NAMES[day] for day in EVERY_DAY - days)])
    return " ".join(NAMES[day][:3] for day in sorted(days))
