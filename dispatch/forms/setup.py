"""What the set-up pages post. The stations and timetables themselves are read by plan_form."""

import base64
import binascii
import json

from dispatch.forms.base import Form
from dispatch.forms.fields import Flag, IfGiven, Parsed, Password, Text, read_day
from railroad.errors import BadInput
from railroad.times import read_time

START_AGAIN = "The preview was not sent back whole. Choose the file again."


def _file(text: str) -> bytes:
    try:
        return base64.b64decode(text)
    except (binascii.Error, ValueError) as error:
        raise BadInput(START_AGAIN) from error


def _answers(text: str) -> dict[str, str]:
    try:
        answers = json.loads(text or "{}")
        return {key: value.encode().decode() for key, value in answers.items()}
    except (ValueError, AttributeError, RecursionError) as error:
        raise BadInput(START_AGAIN) from error


class Upload(Form):
    """A timetable goes to and fro with its preview, so nothing is stored until it is saved."""

    carried = Parsed(_file, label="file")
    # Untrimmed, since a tab at its start is an empty cell.
    pasted = Password()
    answers = Parsed(_answers)
    segment = Text()
    schedule = Text()
    name = Text()
    rulebook = Text()
    superintendent = Text()

    def take(self, content: bytes) -> None:
        vars(self).update(carried=content, pasted="")

    @property
    def content(self) -> bytes:
        return self.carried or self.pasted.encode()

    @property
    def heading(self) -> dict[str, str]:
        typed = {"name": self.name, "rulebook": self.rulebook, "superintendent": self.superintendent}
        return {key: text for key, text in typed.items() if text}

    @property
    def written(self) -> dict[str, str]:
        """For the preview's hidden fields."""
        return {
            "carried": base64.b64encode(self.carried).decode(),
            "answers": json.dumps(self.answers),
            "pasted": self.pasted,
            "segment": self.segment,
            "schedule": self.schedule,
        }


class Press(Form):
    do = Text()


class FreshDay(Form):
    day = IfGiven(read_day, label="date")
    time = Parsed(read_time)


class Jmri(Form):
    address = Text()
    follows_clock = Flag()

    @property
    def signals(self) -> dict[str, dict[str, str]]:
        """Each signal has a field for its name and one for its kind, called after its office."""
        keys = [name.removeprefix("name ") for name in self.data if name.startswith("name ")]
        wired = {
            key: {part: Text().clean(self.data.get(f"{part} {key}")) for part in ("kind", "name")}
            for key in keys
        }
        return {key: signal for key, signal in wired.items() if signal["name"]}


class Qualified(Form):
    names = Text()


class Copying(Form):
    by_hand = Flag()
