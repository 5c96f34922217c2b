"""The control for each option, so that the page and its messages call it by the same name."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from selective_eb.keywords import Mention, reword
from selective_eb_tools.app.choices import EACH_RECORD, FORMS, ROLE_LABELS
from selective_eb_tools.output.flags import typed


@dataclass(frozen=True)
class Control:
    """A control's label, and the labels of its fixed choices by value."""

    label: str
    choices: Mapping[str, str] = field(default_factory=dict)
    is_open: bool = False  # whether it takes other values too, such as columns or numbers
    synonyms: Mapping[str, str] = field(default_factory=dict)  # for the values in messages

    def named(self, value: str | bool) -> str | None:
        """Name the control with this value, or return None if it does not offer the value."""
        if isinstance(value, bool) or not value:
            return f"“{self.label}”"
        value = self.synonyms.get(value, value)
        if value in self.choices:
            return f"“{self.label}: {self.choices[value]}”"
        return f"“{self.label}: {value}”" if self.is_open else None


_SCALES = {"ratio": "Ratios", "difference": "Differences"}
CONTROLS = {
    **{role: Control(label, is_open=True) for role, label in ROLE_LABELS.items()},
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
    "sheet": Control("Table in the file", is_open=True),
    "use": Control(
        "Take", {"": "Ratios with intervals", "intervals": "All intervals", "all": "All results"}
    ),
    "scale": Control(
        "Kind of estimate",
        {"": "Recognize it"} | _SCALES,
        is_open=True,
        synonyms={"COL": "As in …"},
    ),
    "ci_level": Control(
        "Level of the intervals",
        {"": "As stated, or else 95%", "0.9": "90%", "0.99": "99%"},
        synonyms={"90": "0.9", "99": "0.99"},
    ),
    "truncated": Control("Marks for “p <”", {"": "Recognize them"}, is_open=True),
    "decimal": Control("Decimal mark", {"": "Recognize it", ".": "Point", ",": "Comma"}),
    "rounding": Control("Allow for the rounding of all numbers"),
    "study": Control("Study", is_open=True),
    # A study column is always pooled, so only abstracts have this choice.
    "per_study": Control(
        "Study",
        {"": "Each record: draw one result", EACH_RECORD: "Each record: use all"},
        synonyms={"pooled": EACH_RECORD},
    ),
    "by": Control("Compare groups", {"": "None"}, is_open=True),
    "trend": Control("Trend over", {"": "None"}, is_open=True),
    "where": Control("Where", {"": "None"}, is_open=True),
    "prior": Control(
        "True effects",
        {"": "Assume nothing", "unimodal": "Most are near zero (unsafe for one treatment)"},
        synonyms={"all": ""},
    ),
    "cutoff": Control("Smallest |z| to use", is_open=True),
    "omega": Control(
        "Non-significant results", {"": "Assume nothing", "1": "Are not favoured in publication"}
    ),
    "selection_ratio": Control(
        "The results used",
        {"": "Are equally likely to be published", "2": "Differ in that chance, up to twofold"},
    ),
    "result_scale": Control("Its intervals are of", {"": "As the text says"} | _SCALES),
}
FORM_LABEL = "The results are"


def as_controls(message: str) -> str:
    """Name the options in a message by their controls, or say that they need the command."""
    return reword(message, _named)


def _named(options: Mention) -> str:
    names = []
    for name, value in options.items():
        if name == "per_study" and "study" in options:
            continue  # choosing a study column pools its rows
        control = CONTROLS[name].named(value) if name in CONTROLS else None
        if name in ("means", "events"):
            control = f"“{FORM_LABEL}: {FORMS[name].label}”"
        names.append(control or f"the command's {typed({name: value})}")
    return " and ".join(names)
