"""Everything that the desk shows under the order line while an order is typed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from rules.advice import fixes
from rules.advice.addresses import proposed, proposed_addresses
from rules.advice.meaning import meanings
from rules.advice.plows import with_positive_meets
from rules.language.addressing import Addressing
from rules.language.reader import LONGEST_ORDER, MOST_CLAUSES, Reading
from rules.lifecycle import drafting
from rules.lifecycle.acts import Draft
from rules.lifecycle.catalogue import check
from rules.model.addressees import written
from rules.model.findings import Finding, Fix, refuses
from rules.model.situation import Situation

MOST_FIXES = 3
MOST_TRIED = 8


@dataclass(frozen=True)
class Review:
    draft: Draft
    # The addresses judged: those given, or else those proposed.
    addresses: str
    # The order as it would be sent; nothing if it cannot be read.
    text: str
    letters: list[str]
    findings: list[Finding]
    # For each train concerned, by name, what the order tells it.
    meanings: dict[str, list[str]]

    @property
    def is_refused(self) -> bool:
        return refuses(self.findings)


def addressed(situation: Situation, text: str, addresses: str = "") -> tuple[Draft, str]:
    return _addressed(situation, drafting.reading_of(situation, text), addresses)


def _addressed(situation: Situation, reading: Reading, addresses: str) -> tuple[Draft, str]:
    if addresses.strip():
        return drafting.draft_of(situation, reading, addresses), addresses
    bare = drafting.draft_of(situation, reading)
    addressees = proposed(bare)
    words = written(addressees, situation.line)
    if len(words) > LONGEST_ORDER:
        # They would be refused when sent, and the reader says why.
        return drafting.readdressed(situation, bare, words), words
    return drafting.addressed_to(situation, bare, Addressing(addressees)) if addressees else bare, words


def review(situation: Situation, text: str, addresses: str = "", most_fixes: int = MOST_FIXES) -> Review:
    """With no addresses, they are proposed. A fix is offered only if the rules would accept it."""
    return review_of(situation, drafting.reading_of(situation, text), addresses, most_fixes)


def review_of(situation: Situation, reading: Reading, addresses: str, most_fixes: int) -> Review:
    draft, judged = _addressed(situation, reading, addresses)
    findings = check(situation, draft)
    offered: set[tuple[str | None, str | None]] = set()
    for n, finding in enumerate(findings):
        candidates = islice(_candidates(situation, draft, finding, findings), MOST_TRIED)
        checked = (
            _checked(situation, fix, finding, reading, addresses)
            for fix in candidates
            if (fix.text, fix.addresses) not in offered
        )
        good = tuple(islice(filter(None, checked), most_fixes))
        offered |= {(fix.text, None) for fix in good if fix.text} | {(None, fix.addresses) for fix in good}
        findings[n] = replace(finding, fixes=good)
    clauses = draft.wording.reading.clauses
    return Review(
        draft,
        judged,
        drafting.as_sent(draft).text if draft.placing else draft.wording.reading.text,
        drafting.form_letters(situation, clauses),
        findings,
        meanings(draft.after, draft.order) if draft.placing else {},
    )


def _candidates(
    situation: Situation, draft: Draft, finding: Finding, findings: list[Finding]
) -> Iterator[Fix]:
    yield from finding.fixes
    if draft.placing is None:
        return
    if finding.lacks in situation.by_serial:
        yield from fixes.copies_to_add(draft.after, finding)
    laps = [each for each in findings if each.rule == "lap" and len(each.trains) == 2]
    if laps and finding is laps[0]:
        yield from fixes.for_laps(draft, laps)
    if finding.rule == "snow-plow":
        yield from with_positive_meets(draft, findings)
    if finding.rule in fixes.PLACING:
        better = proposed_addresses(drafting.addressed_to(situation, draft, Addressing()))
        yield from [Fix(f"Address it to {better}", addresses=better)] if better else []
    yield from fixes.for_finding(draft, finding, situation)


def reading_with(situation: Situation, fix: Fix, typed: Reading) -> Reading:
    """Whichever way it is come by here, the fix's words are read and checked again when it is sent."""
    if not fix.text:
        return typed
    clauses = (*typed.clauses, *fix.added)
    if not fix.added or len(fix.text) > LONGEST_ORDER or len(clauses) > MOST_CLAUSES:
        return drafting.reading_of(situation, fix.text)
    words = fix.text.removeprefix(typed.typed.strip())
    return replace(typed, typed=fix.text, text=typed.text + words.upper(), clauses=clauses)


def _checked(situation: Situation, fix: Fix, finding: Finding, typed: Reading, addresses: str) -> Fix | None:
    """The fix with the addresses that make it proper, if any do."""
    if fix.order:
        addition = drafting.adding(situation, situation.by_serial[fix.order], fix.addresses or "")
        return None if refuses(check(situation, addition)) else fix
    reading = reading_with(situation, fix, typed)
    for given in dict.fromkeys([fix.addresses] if fix.addresses else [addresses, ""]):
        draft, judged = _addressed(situation, reading, given)
        found = check(situation, draft)
        # A misspelt station or a doubtful train is worth mending even while the rest is unfinished.
        is_spelling = finding.rule in ("unknown-station", "unknown-train")
        is_mended = not any(each.rule == finding.rule and each.message == finding.message for each in found)
        if is_mended and (is_spelling or not refuses(found)):
            return replace(fix, addresses=None if given == addresses and fix.text else judged)
    return None
