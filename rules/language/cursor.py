"""A place in the text being read, with what has been written and understood so far."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import wraps
from typing import Any, NamedTuple, NoReturn, TypeVar, cast

from rules.language.patterns import Blank, Choice, Formula, Inserted, Word, formula_of
from rules.language.sheet import Sheet
from rules.language.tokens import Token, longest_spelling, spelling, station_spellings, tokenize
from rules.model.clauses import Clause
from rules.model.line import Line, Place
from rules.model.names import Name, Span
from rules.model.rulebooks import Rulebook

T = TypeVar("T")
Filled = list[tuple[str, Any]]
BLANKS: dict[str, Callable[["Cursor"], Any]] = {}
# Several times what the longest proper order needs. Counted, not timed, so that a verdict never varies.
MOST_ATTEMPTS = 40_000


class Mismatch(Exception):
    """The words here are not what was being tried. Something else may still fit."""


class Unreadable(Exception):
    """The words were recognised and are wrong, so nothing else need be tried."""

    def __init__(self, rule: str, message: str, span: Span, choices: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.rule, self.message, self.span = rule, message, span
        # Words that could stand in the span's place.
        self.choices = choices


class Tangled(Exception):
    """Reading has taken too many attempts."""


class Bookmark(NamedTuple):
    """How a cursor stood, to be gone back to once."""

    at: int
    words: list[str]
    tags: list[tuple[str, Span]]
    clauses: list[Clause]
    subjects: list[Name]


def blank(reader: Callable[["Cursor"], T]) -> Callable[["Cursor"], T]:
    """Lets formulas use the function as {its_name}."""
    BLANKS[reader.__name__] = reader
    return reader


def remembered(reader: Callable[["Cursor"], T]) -> Callable[["Cursor"], T]:
    """For a blank with which many formulas begin: it is read once at each place."""

    @wraps(reader)
    def recall(c: "Cursor") -> T:
        key = reader, c.at, c.end, len(c.clauses), c.is_short, c.is_noting
        if key not in c.memory:
            words, tags = len(c.words), len(c.tags)
            found = c.attempt(reader)
            c.memory[key] = None
            if found is not None:
                c.memory[key] = found, c.at, c.words[words:], c.tags[tags:]
                return found
        if (kept := c.memory[key]) is None:
            raise Mismatch
        c.at = kept[1]
        c.words += kept[2]
        c.tags += kept[3]
        return cast(T, kept[0])

    return recall


class Cursor:
    def __init__(
        self,
        text: str,
        line: Line,
        book: Rulebook,
        now: datetime,
        sheet: Sheet | None = None,
        is_short: bool = False,
    ) -> None:
        self.text, self.line, self.book, self.now = text, line, book, now
        # Shorthand is read only with a sheet, and only where the words cannot be read in full.
        self.sheet, self.is_short = sheet, is_short
        # Numbers that stood where a train could, and are not on the sheet; by their first token.
        self.strangers: dict[int, tuple[str, Span]] = {}
        # Within the words that a part annulment quotes.
        self.is_quoting = False
        self.tokens = tokenize(text)
        self.vocabulary = {token.word for token in self.tokens}
        self.at = 0
        # Nothing is read past this token, which begins the next sentence.
        self.end = len(self.tokens)
        # Those whom the last clause was about, for a sentence that begins with its verb.
        self.subjects: list[Name] = []
        self.words: list[str] = []
        self.clauses: list[Clause] = []
        self.tags: list[tuple[str, Span]] = []
        self.furthest = 0
        # The latest token at which a clause was tried.
        self.last_opening = 0
        self.expected: dict[str, None] = {}
        self.attempts = 0
        # Above zero while trying words that are never written, and so are not worth suggesting.
        self._unsuggested = 0
        self.memory: dict[Hashable, tuple[object, int, list[str], list[tuple[str, Span]]] | None] = {}
        self._stations: dict[int, tuple[Place, int] | None] = {}

    @property
    def done(self) -> bool:
        """Whether the sentence is read to its end."""
        return self.at >= self.end

    @property
    def is_noting(self) -> bool:
        """Whether a miss here would count towards what is suggested."""
        return self.furthest <= len(self.tokens) and not self._unsuggested

    def token(self, ahead: int = 0) -> Token:
        index = self.at + ahead
        return self.tokens[index] if index < self.end else Token("", len(self.text), len(self.text))

    def word(self, ahead: int = 0) -> str:
        index = self.at + ahead
        return self.tokens[index].word if index < self.end else ""

    @property
    def gap(self) -> str:
        """The punctuation before the next token."""
        return self.text[self.tokens[self.at - 1].end : self.token().start].strip() if self.at else ""

    @property
    def is_joined(self) -> bool:
        """Whether the next token touches the last, as the letters do in "2d" and "1145a"."""
        return not self.done and self.at > 0 and self.tokens[self.at - 1].end == self.token().start

    def station_ahead(self) -> tuple[Place, int] | None:
        """The station whose name or call comes next, and how many words it takes. The longest wins."""
        return self.station_at(self.at) if self.at < self.end else None

    def station_at(self, at: int) -> tuple[Place, int] | None:
        if at not in self._stations:
            known = station_spellings(self.line)
            words = [token.word for token in self.tokens[at : at + longest_spelling(self.line)]]
            names = (spelling(words[:length]) for length in range(len(words), 0, -1))
            self._stations[at] = next(((known[name], len(name)) for name in names if name in known), None)
        return self._stations[at]

    @property
    def is_at_long_name(self) -> bool:
        """A name of several words, such as Ten Mile or MP 12 Jct, outranks what its first word could mean."""
        found = self.station_ahead()
        return found is not None and found[1] > 1

    def span(self, since: int) -> Span:
        if since >= len(self.tokens):
            return len(self.text), len(self.text)
        return self.tokens[since].start, self.tokens[max(self.at - 1, since)].end

    def write(self, *words: str) -> None:
        self.words.extend(word.upper() for word in words if word)

    def tag(self, name: str, since: int) -> None:
        self.tags.append((name, self.span(since)))

    def has_tagged(self, name: str, since: int) -> bool:
        start = self.span(since)[0]
        return any(tag == name and span[0] >= start for tag, span in self.tags)

    def miss(self, expected: str) -> NoReturn:
        if self.at >= self.furthest:
            self._expect((expected,))
        raise Mismatch

    def _expect(self, words: tuple[str, ...]) -> None:
        if self.at > self.furthest:
            self.furthest, self.expected = self.at, {}
        if not self._unsuggested:
            self.expected |= dict.fromkeys(words)

    def attempt(self, reader: Callable[..., T], *formula: Formula) -> T | None:
        """What the reader returns; or None, with everything put back, if it does not fit."""
        self.attempts += 1
        if self.attempts > MOST_ATTEMPTS:
            raise Tangled
        at, words, tags = self.at, len(self.words), len(self.tags)
        clauses, kept = self.clauses, self.clauses[:]
        try:
            return reader(self, *formula)
        except Mismatch:
            # The same list, not a copy: the caller may be in the middle of appending to it.
            clauses[:] = kept
            self.at, self.clauses = at, clauses
            del self.words[words:], self.tags[tags:]
            return None

    def mark(self) -> Bookmark:
        return Bookmark(self.at, self.words[:], self.tags[:], self.clauses[:], self.subjects)

    def go_back(self, mark: Bookmark) -> None:
        self.at, self.words, self.tags, self.clauses, self.subjects = mark

    def held_back(self, pattern: str) -> tuple[Any, list[str]]:
        """As `value`, with the words, which the book puts elsewhere."""
        written = len(self.words)
        found = self.value(pattern)
        words = self.words[written:]
        del self.words[written:]
        return found, words

    @contextmanager
    def silently(self) -> Iterator[None]:
        written = len(self.words)
        yield
        del self.words[written:]

    @contextmanager
    def shorthand(self, is_read: bool) -> Iterator[None]:
        was, self.is_short = self.is_short, is_read and self.sheet is not None
        try:
            yield
        finally:
            self.is_short = was

    def say(self, pattern: str) -> list[Any]:
        """Reads a formula and returns the values of its blanks."""
        return [value for _, value in self._read(formula_of(pattern))]

    def say_named(self, pattern: str) -> Filled:
        return self._read(formula_of(pattern))

    def maybe(self, pattern: str) -> list[Any] | None:
        found = self._try(formula_of(pattern))
        return None if found is None else [value for _, value in found]

    def could_begin(self, pattern: str) -> bool:
        return not self._is_ruled_out(formula_of(pattern))

    def takes(self, pattern: str) -> bool:
        return self._try(formula_of(pattern)) is not None

    def value(self, pattern: str) -> Any:
        """The last blank of an optional formula, or None."""
        values = self._try(formula_of(pattern))
        return values[-1][1] if values else None

    def peek(self, reader: Callable[["Cursor"], T]) -> T | None:
        """Looks ahead without reading, and without changing where reading is said to have stopped."""
        at, furthest, words, tags = self.at, self.furthest, len(self.words), len(self.tags)
        self.furthest = len(self.tokens) + 1
        try:
            return self.attempt(reader)
        finally:
            self.at, self.furthest = at, furthest
            del self.words[words:], self.tags[tags:]

    def sees(self, pattern: str) -> bool:
        formula = formula_of(pattern)
        if formula.opening and self.word() not in formula.opening.spellings:
            return False
        return self.peek(lambda cursor: cursor._read(formula)) is not None

    def _is_ruled_out(self, formula: Formula) -> bool:
        opening = formula.opening
        if opening is None or self.word() in opening.spellings:
            return False
        if self.at >= self.furthest:
            self._expect(opening.suggested)
        return True

    def _try(self, formula: Formula) -> Filled | None:
        return None if self._is_ruled_out(formula) else self.attempt(Cursor._read, formula)

    def _read(self, formula: Formula) -> Filled:
        values: Filled = []
        since = self.at
        for element in formula.elements:
            if isinstance(element, Word):
                if self.word() not in element.spellings:
                    self.miss(element.book.lower())
                self.at += 1
                self.words.append(element.book)
            elif isinstance(element, Choice):
                values += self._choose(element)
            elif isinstance(element, Blank):
                if (value := BLANKS[element.name](self)) is not None:
                    values.append((element.name, value))
            elif isinstance(element, Inserted):
                word = element.word
                self.write(self.book.terms[word[1:]] if word[0] == "$" else word)
            else:
                self.tag(element.name, since)
        return values

    def _choose(self, choice: Choice) -> Filled:
        written, bracket = len(self.words), choice.bracket
        found = None
        self._unsuggested += bracket == "("
        try:
            for option in choice.options:
                if (found := self._try(option)) is not None:
                    break
        finally:
            self._unsuggested -= bracket == "("
        if found is None and bracket in ("<<", "!!"):
            raise Mismatch
        if bracket in ("(", "<", "!!"):
            del self.words[written:]
        if bracket == "<":
            self.words.extend(word.book for word in choice.options[0].elements if isinstance(word, Word))
        return found or []
