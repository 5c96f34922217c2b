"""Buttons that set controls, and so carry out what a message advises."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from shiny import reactive, ui

from selective_eb.errors import InputError
from selective_eb.keywords import Mention, mentions
from selective_eb_reader.headings import find
from selective_eb_reader.options import SEVERAL_COLUMNS
from selective_eb_tools.app.choices import (
    EACH_RECORD,
    FIXED_OR_COLUMN,
    FORMS,
    Chosen,
    column_value,
    form_of,
)
from selective_eb_tools.app.wording import Control, column_name

Values = Mapping[str, str | bool]  # by the name of a control


def button(prefix: str, values: Values, *label: ui.TagChild, then_press: str = "") -> ui.Tag:
    """Build a button that sets the controls whose names begin with `prefix`.

    `then_press` names the button, if any, that works out the results with the new choices.
    """
    sets = json.dumps({prefix + name: value for name, value in values.items()})
    return ui.tags.button(
        *label,
        type="button",
        class_="btn btn-default",
        data_sets=sets,
        data_then_press=then_press or None,
    )


def column_values(places: Mapping[str, int]) -> Values:
    """Return the values of the controls that choose exactly these columns, by role."""
    form = form_of(places)
    columns = {role: column_value(places[role]) for role in FORMS[form].roles}
    return {"form": form, **columns}


@dataclass(frozen=True)
class Advice:
    """Turns the options that messages mention into buttons, for the controls of one tab."""

    prefix: str
    controls: Mapping[str, Control]
    chosen: Chosen
    header: Sequence[str] = ()  # of the table, if the tab has controls for its columns
    then_press: str = ""  # see `button`

    def buttons(self, messages: Iterable[str]) -> ui.Tag | None:
        """Build a button for each advised choice that has not been made already."""
        found = {}
        for options in (each for text in messages for each in mentions(text)):
            label, values = self._columns(options) or self._choice(options) or ("", {})
            with reactive.isolate():
                if any(self._value(name) != value for name, value in values.items()):
                    found[label] = button(self.prefix, values, label, then_press=self.then_press)
        return ui.div(*found.values(), class_="buttons remedies") if found else None

    def _value(self, name: str) -> str | bool:
        value = self.chosen(name)
        return value if isinstance(value, str | bool) else f"{value or 0:g}"

    def _columns(self, options: Mention) -> tuple[str, Values] | None:
        """Return the label and values for a mention of all the columns of one form."""
        named: dict[str, str] = {}
        for option, value in options.items():
            if option in SEVERAL_COLUMNS:
                named |= zip(SEVERAL_COLUMNS[option], str(value).split(","), strict=False)
            else:
                named[option] = str(value)
        places = {role: p for role, name in named.items() if (p := self._place(name)) is not None}
        form = FORMS.get(form_of(places))
        if form is None:
            return None
        used = dict.fromkeys(places[role] for role in form.roles)  # both limits may share a column
        names = " and ".join(f"“{column_name(self.header, place)}”" for place in used)
        label, values = f"Use {names}: {form.label}", {**column_values(places), "insist": True}
        for name in FIXED_OR_COLUMN:  # the same mention may say what the columns hold
            if name in options and (choice := self._choice({name: options[name]})):
                label, values = f"{label}. {choice[0]}", {**values, **choice[1]}
        return label, values

    def _choice(self, options: Mention) -> tuple[str, Values] | None:
        """Return the label and value for a mention of one control with a definite value."""
        name, value = next(iter(options.items()))  # a study column brings its pooling with it
        control = self.controls.get(name)
        if control is None or not value:
            return None
        if isinstance(value, bool):
            return control.label, {name: value}
        value = control.synonyms.get(value, value)
        if value in control.choices:
            target = "study" if value == EACH_RECORD else name
            return f"Set “{control.label}” to “{control.choices[value]}”", {target: value}
        if control.is_number:
            return f"Set “{control.label}” to {value}", {name: value}
        if control.takes_columns and (place := self._place(value)) is not None:
            label = f"Set “{control.label}” to “{column_name(self.header, place)}”"
            return label, {name: column_value(place)}
        return None

    def _place(self, name: str | bool) -> int | None:
        try:
            return find(self.header, str(name)) if name else None
        except InputError:
            return None
