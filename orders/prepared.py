"""Which prepared calls and orders are due, and their words with this evening's engines."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from orders.call_line import CallLine, read_call
from orders.models import Draft
from railroad.errors import BadInput
from rules import check
from rules.lifecycle import drafting
from rules.model.clauses import RunExtra, WorkExtra
from rules.model.situation import Situation
from rules.model.trains import Train

HALF_A_DAY = timedelta(hours=12)
# Books opened a little late still bring up what was due just before.
GRACE = timedelta(hours=1)
MOST_ENGINES_FILLED = 8
# Figures after or before these words are no engine's number.
_NOT_AFTER = r"no|order|mp|until|after|exceed|at|of|with|first|second|third|fourth|fifth"
_NOT_BEFORE = r"[ap]\.? ?m|mins?|minutes|hours?|mph|km|kph|cars|loads|empties|tons|feet"


def _last_due(draft: Draft, now: datetime) -> datetime:
    assert draft.due is not None
    moment = datetime.combine(now.date(), draft.due)
    return moment if moment <= now else moment - timedelta(days=1)


def is_spent(draft: Draft, now: datetime) -> bool:
    """Whether it has been used or skipped for the coming or latest of its times, whichever is nearer."""
    if draft.used is None:
        return False
    last = _last_due(draft, now) if draft.due else now
    nearest = last if now - last < HALF_A_DAY else last + timedelta(days=1)
    return abs(draft.used - nearest) <= HALF_A_DAY


def due_now(drafts: Iterable[Draft], now: datetime, opened: datetime | None) -> list[tuple[datetime, Draft]]:
    """Earliest first. This follows from the clock alone, so putting the clock right puts it right."""
    since = max(now - HALF_A_DAY, opened - GRACE) if opened else now - HALF_A_DAY
    timed = ((_last_due(draft, now), draft) for draft in drafts if draft.due and not is_spent(draft, now))
    return sorted((each for each in timed if each[0] > since), key=lambda each: (each[0], each[1].pk))


def call_in(situation: Situation, draft: Draft) -> CallLine | None:
    with suppress(BadInput):
        return read_call(situation, draft.text)
    return None


def engines_changed(situation: Situation, drafts: Iterable[Draft]) -> dict[str, str]:
    """For each engine of a prepared call, the one that was called in its place this evening."""
    used = (draft for draft in drafts if draft.engine and is_spent(draft, situation.now))
    calls = ((call_in(situation, draft), draft.engine) for draft in used)
    return {call.name.engine: engine for call, engine in calls if call}


def with_engines(text: str, engines: dict[str, str]) -> str:
    if not engines:
        return text
    written = "|".join(map(re.escape, sorted(engines, key=len, reverse=True)))
    pattern = (
        rf"(?i)(\b(?:{_NOT_AFTER})\.? ?)?(?<![0-9.:])({written})(?![0-9]|[.:][0-9]| ?(?:{_NOT_BEFORE})\b)"
    )
    return re.sub(pattern, lambda found: found[0] if found[1] else engines[found[2].upper()], text)


def filled_in(situation: Situation, draft: Draft, drafts: Sequence[Draft]) -> tuple[str, str]:
    """Its words and addresses, with the engines called for extras and those on the sheet for schedules."""
    engines = engines_changed(situation, (each for each in drafts if each != draft))
    text, addresses = with_engines(draft.text, engines), with_engines(draft.addresses, engines)
    for _ in range(MOST_ENGINES_FILLED):
        findings = check(situation, drafting.draft(situation, text, ""))
        fixes = (fix for f in findings if f.rule in ("engine-missing", "wrong-engine") for fix in f.fixes)
        if not (mended := next((fix.text for fix in fixes if fix.label.startswith("Make it")), None)):
            break
        text = mended
    return text, addresses


def authority_for(situation: Situation, train: Train, drafts: Sequence[Draft]) -> Draft | None:
    """The running or work order that was prepared for a train, if one is still to be used."""
    engines = engines_changed(situation, drafts)
    for draft in (each for each in drafts if not is_spent(each, situation.now)):
        text = with_engines(draft.text, engines)
        clauses = (
            drafting.wording(situation, text).reading.clauses if train.name.engine in text.upper() else ()
        )
        for clause in (each for each in clauses if isinstance(each, RunExtra | WorkExtra)):
            is_its_run = train.is_work if isinstance(clause, WorkExtra) else clause.start == train.place
            if clause.train.engine == train.name.engine and is_its_run:
                return draft
    return None
