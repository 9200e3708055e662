"""The form that all the others are made from."""

from datetime import datetime
from typing import Self

from django import forms
from django.http import QueryDict

from dispatch.forms.fields import PREDICATE, Field
from railroad.errors import BadInput
from rules.model.customs import AM_AND_PM, Customs


class Form(forms.Form):
    @classmethod
    def read(cls, data: QueryDict, now: datetime | None = None, customs: Customs = AM_AND_PM) -> Self:
        """The form with each cleaned value as an attribute, or BadInput. A time is read from `now`."""
        form = cls(data)
        for field in form.fields.values():
            if now and isinstance(field, Field):
                field.now, field.customs = now, customs
        if not form.is_valid():
            raise BadInput(form._first_fault())
        vars(form).update(form.cleaned_data)
        return form

    def _first_fault(self) -> str:
        name, (error, *_) = next(iter(self.errors.as_data().items()))
        cause = error.messages[0]
        if name not in self.fields:
            return cause
        label = str(self.fields[name].label or name.replace("_", " "))
        return f"The {label} {cause}" if error.code == PREDICATE else f"{label.capitalize()}: {cause}"
