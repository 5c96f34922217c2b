"""The drop-downs for one table, with the reader's proposal chosen."""

import json
from collections.abc import Mapping
from typing import cast

from shiny import ui

from selective_eb_reader.proposal import Proposal
from selective_eb_reader.question import Offer
from selective_eb_tools.app.buttons import button, column_values
from selective_eb_tools.app.choices import (
    FILTERS,
    FIXED_OR_COLUMN,
    FORMS,
    LIST_RELATIONS,
    RELATIONS,
    ROLE_LABELS,
    column_value,
    form_of,
)
from selective_eb_tools.app.layout import assumptions, folded, select
from selective_eb_tools.app.wording import CONTROLS, FORM_LABEL, column_name


class Controls:
    """The controls for one table.

    Their names begin with `prefix`, so that a choice for one table never reaches another.
    """

    def __init__(self, proposal: Proposal, prefix: str) -> None:
        self.proposal, self.prefix = proposal, prefix
        self.offers = [offer for offer in proposal.offers if form_of(offer.places)]
        self._columns = {
            column_value(place): column_name(proposal.header, place)
            for place in range(len(proposal.header))
        }

    def for_columns(self) -> ui.TagList:
        """Build the controls that say where the results are, and what their numbers mean."""
        places, form = self.proposal.places, form_of(self.proposal.places)
        forms = {name: one.label for name, one in FORMS.items()}
        if self.proposal.is_export:
            forms = {"text": forms["text"]}
        elif not form:
            forms = {"": "As recognized in the table" if places else "Choose…"} | forms
        roles = []
        for role, label in ROLE_LABELS.items():
            selected = column_value(places[role]) if role in places else ""
            control = self._select(role, label, {"": "Choose…"} | self._columns, selected)
            in_forms = [name for name, one in FORMS.items() if role in one.roles]
            roles.append(self._if_form_is(in_forms, control))
        use = self._if_form_is(["text"], self._option("use"))
        return ui.TagList(
            self._offers(),
            ui.div(self._select("form", FORM_LABEL, forms, form), *roles, use, class_="controls"),
            self._for_numbers(),
        )

    def for_rows(self) -> ui.TagList:
        """Build the controls for studies, groups, a trend, filters and assumptions."""
        studies = {"": "None: each row is its own study"}
        if "text" in self.proposal.places:
            studies = dict(CONTROLS["per_study"].choices)
        if not self.proposal.is_export:
            studies |= self._columns
        return ui.TagList(
            ui.div(
                self._option("study", studies),
                self._option("by", self._columns),
                self._option("trend", self._columns),
                class_="controls",
            ),
            ui.p(
                ui.tags.small(
                    "If a study has several rows, choose the column that names it. All its rows "
                    "are then used (pooled), and the ranges allow for their being alike."
                )
            ),
            folded("Keep only some rows", *map(self._filter, FILTERS)),
            assumptions(self.prefix, CONTROLS),
        )

    def _offers(self) -> ui.Tag | None:
        buttons = [self._offer(offer) for offer in self.offers]
        if not buttons:
            return None
        question = "Which columns hold your results? Pick one of these, or choose your own below."
        return ui.div(ui.p(question), *buttons, class_="offers")

    def _offer(self, offer: Offer) -> ui.Tag:
        form = form_of(offer.places)
        places = dict.fromkeys(offer.places[role] for role in FORMS[form].roles)
        names = ", ".join(column_name(self.proposal.header, place) for place in places)
        why = "; ".join(filter(None, [FORMS[form].label, offer.why]))
        return button(
            self.prefix, column_values(offer.places), ui.tags.b(names), ui.tags.small(why)
        )

    def _for_numbers(self) -> ui.Tag:
        columns = {value: f"As in {name}" for value, name in self._columns.items()}
        switches = [
            ui.input_checkbox(self.prefix + name, CONTROLS[name].label, width="100%")
            for name in ("rounding", "no_rounding", "insist")
        ]
        return folded(
            "More about the numbers",
            ui.div(
                *(self._option(name, columns) for name in FIXED_OR_COLUMN),
                self._option("decimal"),
                class_="controls",
            ),
            *switches,
        )

    def _filter(self, row: str) -> ui.Tag:
        where, name = CONTROLS["where"], self.prefix + row
        takes_list = f"{json.dumps(LIST_RELATIONS)}.includes(input.{name}_relation)"
        values = ui.input_selectize(  # filters.js fills it
            f"{name}_values",
            "One or more values",
            [],
            multiple=True,
            width="100%",
            options={"placeholder": "Pick, or type to search", "respect_word_boundaries": False},
        )
        number = ui.input_numeric(f"{name}_number", "Number", cast(float, None), width="100%")
        return ui.div(
            ui.div(
                self._select(f"{row}_column", where.label, {**where.choices, **self._columns}),
                self._select(f"{row}_relation", "Relation", RELATIONS, "="),
                ui.panel_conditional(takes_list, values),
                ui.panel_conditional(f"!{takes_list}", number),
                class_="controls",
            ),
            ui.output_ui(f"{row}_hint"),
            class_="filter",
        )

    def _select(
        self, name: str, label: str, choices: Mapping[str, str], selected: str = ""
    ) -> ui.Tag:
        return select(self.prefix + name, label, choices, selected)

    def _option(self, name: str, further: Mapping[str, str] | None = None) -> ui.Tag:
        """Build the drop-down for an option, with its fixed choices and any further ones."""
        control = CONTROLS[name]
        return self._select(name, control.label, {**control.choices, **(further or {})})

    def _if_form_is(self, forms: list[str], control: ui.Tag) -> ui.Tag:
        condition = f"{json.dumps(forms)}.includes(input.{self.prefix}form)"
        return ui.panel_conditional(condition, control)
