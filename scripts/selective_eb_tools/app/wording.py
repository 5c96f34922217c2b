"""The control for each option, so that the page and its messages call it by the same name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from selective_eb.keywords import Mention, reword
from selective_eb_reader.options import SEVERAL_COLUMNS
from selective_eb_tools.app.choices import EACH_RECORD, FORMS, ROLE_LABELS, SPREADS
from selective_eb_tools.wording.flags import typed
from selective_eb_tools.wording.terms import CLASS_LABELS, shortened


@dataclass(frozen=True)
class Control:
    """A control's label, and the labels of its fixed choices by value."""

    label: str
    choices: Mapping[str, str] = field(default_factory=dict)
    takes_columns: bool = False  # or other names from the user's file
    is_number: bool = False
    synonyms: Mapping[str, str] = field(default_factory=dict)  # for the values in messages

    def named(self, value: str | bool) -> str | None:
        """Name the control with this value, or return None if it does not offer the value."""
        if isinstance(value, bool) or not value:
            return f"“{self.label}”"
        value = self.synonyms.get(value, value)
        if value in self.choices:
            return f"“{self.label}: {self.choices[value]}”"
        return f"“{self.label}: {value}”" if self.takes_columns or self.is_number else None


_LEVELS = (80, 90, 95, 99)
_SCALES = {"ratio": "Ratios", "difference": "Differences"}
_ANY_COLUMN = {"COL": "As in …", "COLUMN": "As in …"}
CONTROLS = {
    **{role: Control(label, takes_columns=True) for role, label in ROLE_LABELS.items()},
    "encoding": Control(
        "Encoding of a text file",
        {
            "": "Recognize it",
            "utf-8": "UTF-8",
            "cp1252": "Western European (Windows)",
            "mac_roman": "Western European (old Macs)",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1253": "Greek",
            "cp1254": "Turkish",
            "cp932": "Japanese",
            "gb18030": "Chinese",
            "cp949": "Korean",
        },
    ),
    "sheet": Control("Table in the file", takes_columns=True),
    "use": Control(
        "Results to take from the abstracts",
        {"": "Ratios with intervals", "intervals": "All intervals", "all": "All results"},
    ),
    "scale": Control(
        "Kind of estimate",
        {"": "Recognize it"} | _SCALES,
        takes_columns=True,
        synonyms=_ANY_COLUMN,
    ),
    "spread": Control(
        "Kind of spread (SD, SE or variance)",
        {"": "Recognize it"} | SPREADS,
        takes_columns=True,
        synonyms=_ANY_COLUMN,
    ),
    "ci_level": Control(
        "Level of the intervals",
        {"": "As stated, or else 95%"} | {f"0.{n}": f"{n}%" for n in _LEVELS},
        synonyms={str(n): f"0.{n}" for n in _LEVELS},
    ),
    "truncated": Control("Marks for “p <”", {"": "Recognize them"}, takes_columns=True),
    "decimal": Control("Decimal mark", {"": "Recognize it", ".": "Point", ",": "Comma"}),
    "rounding": Control("Allow for the rounding of all numbers"),
    "no_rounding": Control("Take rounded p-values as exact"),
    "insist": Control("Use these columns, even if the checks doubt them"),
    "study": Control("Study", takes_columns=True),
    # A study column is always pooled, so only abstracts have this choice.
    "per_study": Control(
        "Study",
        {"": "Each record: draw one result", EACH_RECORD: "Each record: use all"},
        synonyms={"pooled": EACH_RECORD},
    ),
    "by": Control("Compare groups", {"": "None"}, takes_columns=True),
    "trend": Control("Trend over", {"": "None"}, takes_columns=True),
    "where": Control("Where", {"": "None"}, takes_columns=True),
    "prior": Control(
        "True effects",
        {
            "": CLASS_LABELS["all"],
            "unimodal": f"{CLASS_LABELS['unimodal']} (only for a whole field)",
        },
        synonyms={"all": ""},
    ),
    "cutoff": Control("Smallest |z| to use", is_number=True),
    "upper_cutoff": Control("Largest |z| to use", is_number=True),
    "omega": Control(
        "Non-significant results",
        {"": "Assume nothing", "1": "Are published no more readily than significant ones"},
    ),
    "selection_ratio": Control(
        "Factor by which publication may vary among the results used", is_number=True
    ),
    "result_scale": Control("Kind of estimate in the text", {"": "As the text says"} | _SCALES),
}
# In the second tab, the default class depends on the literature.
ANSWER_CONTROLS = {
    name: CONTROLS[name]
    for name in ("cutoff", "upper_cutoff", "selection_ratio", "omega", "result_scale")
} | {
    "prior": Control(
        CONTROLS["prior"].label,
        {
            "": "Choose for me, by the signs of the results",
            **{prior: CLASS_LABELS[prior] for prior in ("all", "unimodal")},
        },
    )
}
FORM_LABEL = "The results are"


def column_name(header: Sequence[str], place: int) -> str:
    """Name a column, with its position if its heading does not tell it apart."""
    name = shortened(header[place], 40)
    if name and [shortened(other, 40) for other in header].count(name) == 1:
        return name
    return f"{name} (column {place + 1})" if name else f"Column {place + 1}"


def corpus_label(name: str) -> str:
    """Name a built-in literature."""
    if name == "standin":
        return "SYNTHETIC results, for trying this out"
    return name.replace("_", " ").capitalize()


def as_controls(message: str) -> str:
    """Name the options in a message by their controls, or say that they need the command."""
    return reword(message, lambda options: _named(options, _in_first_tab))


def as_answer_controls(message: str, has_own_table: bool) -> str:
    """Do the same for the second tab. The first tab's controls count only for its own table."""

    def control(name: str, value: str | bool) -> str | None:
        if name in ANSWER_CONTROLS:
            return ANSWER_CONTROLS[name].named(value)
        if has_own_table and (found := _in_first_tab(name, value)):
            return f"the first tab's {found}"
        return None

    return reword(message, lambda options: _named(options, control))


def _in_first_tab(name: str, value: str | bool) -> str | None:
    if name in SEVERAL_COLUMNS:
        return f"“{FORM_LABEL}: {FORMS['d' if name == 'sizes' else name].label}”"
    return CONTROLS[name].named(value) if name in CONTROLS else None


def _named(options: Mention, control: Callable[[str, str | bool], str | None]) -> str:
    names = []
    for name, value in options.items():
        if name == "per_study" and "study" in options:
            continue  # choosing a study column pools its rows
        names.append(control(name, value) or f"{typed({name: value})} (only in a terminal)")
    return " and ".join(names)


@dataclass
class KeptWording:
    """Names options by their controls, and keeps the texts, whose advice can become buttons."""

    name_options: Callable[[str], str]
    texts: list[str] = field(default_factory=list)

    def __call__(self, text: str) -> str:
        """Keep the text, and return it in the page's terms."""
        self.texts.append(text)
        return self.name_options(text)
