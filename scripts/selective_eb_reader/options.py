"""The reader's options, declared once. A test holds `read` to this list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from selective_eb.errors import InputError, require_choice
from selective_eb.keywords import mention

SCALES = ("ratio", "difference")
SPREADS = ("sd", "se", "variance")
MEANS, EVENTS = ("mean1", "sd1", "n1", "mean2", "sd2", "n2"), ("events1", "n1", "events2", "n2")
CELLS, SIZES = ("events1", "rest1", "events2", "rest2"), ("n1", "n2")
# The roles that each of these options names.
SEVERAL_COLUMNS = {"means": MEANS, "events": EVENTS, "cells": CELLS, "sizes": SIZES}
COLUMNS, STUDIES, NUMBERS, FILE = "columns", "studies", "numbers", "file"


def _option(group: str, meaning: str, default: Any = None, **flag: Any) -> Any:
    """Declare an option, with the keywords that argparse needs for its flag."""
    if default is False:
        flag["action"] = "store_true"
    return field(default=default, metadata={"group": group, "flag": {"help": meaning, **flag}})


def _column(meaning: str, group: str = COLUMNS) -> Any:
    return _option(group, meaning, metavar="COL")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `read`, which documents them."""

    z: str | None = _column("z-scores")
    lower: str | None = _column("lower limits of intervals or bins, or both limits in one cell")
    upper: str | None = _column("upper limits of intervals or bins")
    estimate: str | None = _column("estimates")
    se: str | None = _column("standard errors")
    variance: str | None = _column("squared standard errors, in place of --se")
    t: str | None = _column("t statistics, with --df")
    df: str | None = _column("degrees of freedom of the t statistics, estimates or limits")
    r: str | None = _column("correlations, with --n")
    n: str | None = _column("sample sizes of the correlations")
    means: str | Sequence[str] | None = _option(
        COLUMNS, "two groups' means, SDs (or variances) and sizes", metavar="M,SD,N,M,SD,N"
    )
    events: str | Sequence[str] | None = _option(
        COLUMNS, "two groups' events and sizes", metavar="E,N,E,N"
    )
    cells: str | Sequence[str] | None = _option(
        COLUMNS, "two groups' events and non-events", metavar="E,NE,E,NE"
    )
    d: str | None = _column("d or g of two independent groups, with --sizes")
    sizes: str | Sequence[str] | None = _option(
        COLUMNS, "the two groups' sizes, with --d", metavar="N,N"
    )
    p: str | None = _column("two-sided p-values")
    truncated: str | None = _column('flags that mark "p <" values')
    count: str | None = _column("numbers of results in bins")
    statistic: str | None = _column('one result in words per row, such as "t(28) = 2.4"')
    text: str | None = _column("prose, such as abstracts, to be searched for results")
    use: str | None = _option(
        COLUMNS,
        "which results of prose to take (default: ratios; for extract and interpret, all)",
        choices=("ratios", "intervals", "all"),
    )
    study: str | None = _column("study labels; COL,COL where two columns make one label", STUDIES)
    per_study: str | None = _option(
        STUDIES,
        "what to do if --study gives a study several rows.\n"
        "one: draw one row at random (the default)\n"
        "pooled: use every row, and widen the intervals for their dependence (recommended); "
        "the rows are not averaged\n"
        "all: use every row, weighted so that each study counts once",
        choices=("one", "all", "pooled"),
    )
    seed: int = _option(
        STUDIES, "seed for drawing one row of each study (default 0)", 0, type=int, metavar="N"
    )
    by: str | None = _column("groups, such as journals or designs; COL,COL crosses two", STUDIES)
    trend: str | None = _column("years or the like, to compare later with earlier", STUDIES)
    where: str | Sequence[str] | None = _option(
        STUDIES,
        'keep only the rows with COL=A,B or COL!=A or "COL>=N"; repeat the flag for "and"',
        action="append",
        metavar="CONDITION",
    )
    ci_level: float | str | None = _option(
        NUMBERS,
        "level of the file's intervals, where they give none (default 0.95)",
        metavar="X|COL",
    )
    scale: str | None = _option(
        NUMBERS,
        "whether the file holds ratios or differences, or a column that says which",
        metavar="ratio|difference|COL",
    )
    spread: str | None = _option(
        NUMBERS,
        "what the spreads of the means or the estimates are, or a column that says which, or "
        "one for each group",
        metavar="sd|se|variance|COL[,COL]",
    )
    rounding: bool = _option(
        NUMBERS, "allow for the rounding of all numbers, not only of p-values", False
    )
    no_rounding: bool = _option(NUMBERS, "take even p-values at face value", False)
    sheet: str | None = _option(FILE, "worksheet, or object in an RData file", metavar="NAME")
    encoding: str | None = _option(
        FILE, "encoding of a text file, if it is not UTF or Windows-1252", metavar="NAME"
    )
    decimal: str | None = _option(
        FILE, "decimal mark, where unclear", choices=(".", ","), metavar=".|,"
    )

    def __post_init__(self) -> None:
        if self.seed < 0:
            raise InputError(f"The seed must not be negative, but is {self.seed}.")
        for option in fields(self):
            choices, value = option.metadata["flag"].get("choices"), getattr(self, option.name)
            if choices and value is not None:
                require_choice(f"value for {keyword(option.name)}", value, choices)
        if self.rounding and self.no_rounding:
            raise InputError(
                "`rounding=True` and `no_rounding=True` contradict each other. Give one."
            )
        _ = self.one_level

    @property
    def one_level(self) -> float | None:
        """The value of `ci_level` if it is a number rather than a column."""
        try:
            level = float(str(self.ci_level).removesuffix("%"))
        except ValueError:
            return None
        if not (0.5 <= level < 1 or 50 <= level < 100):
            raise InputError(
                f"`ci_level=` must be a column, or a level such as 0.9, not {self.ci_level}."
            )
        return level / 100 if level > 1 else level

    @property
    def one_scale(self) -> str | None:
        """The value of `scale` if it is a scale rather than a column."""
        return self.scale if self.scale in SCALES else None

    @property
    def one_spread(self) -> str | None:
        """The value of `spread` if it is a kind of spread rather than a column."""
        return self.spread if self.spread in SPREADS else None

    @property
    def named(self) -> dict[str, str]:
        """The columns that the user names, by role."""
        roles = {o.name: getattr(self, o.name) for o in fields(self) if _is_column(o.metadata)}
        roles["level"] = self.ci_level if self.one_level is None else None
        roles["measure"] = None if self.one_scale else self.scale
        if self.spread and not self.one_spread:
            roles["spread"], _, roles["spread2"] = _joined(self.spread).partition(",")
        given = [option for option in SEVERAL_COLUMNS if getattr(self, option)]
        if len(given) > 1:
            raise InputError(f"{' and '.join(map(keyword, given))} do not go together. Give one.")
        for option in given:
            roles |= _split(option, getattr(self, option))
        return {role: _joined(name) for role, name in roles.items() if name}


def _joined(names: object) -> str:
    return ",".join(map(str, names)) if isinstance(names, list | tuple) else str(names)


def _split(option: str, value: str | Sequence[str]) -> dict[str, str]:
    listed = value if isinstance(value, list | tuple) else str(value).split(",")
    roles, names = SEVERAL_COLUMNS[option], [str(name).strip() for name in listed if name]
    if len(names) != len(roles):
        order = ",".join(roles).replace("rest", "non-events")
        raise InputError(f"{keyword(option)} takes {len(roles)} columns: {order}.")
    return dict(zip(roles, names, strict=True))


def as_options(columns: Mapping[str, str]) -> dict[str, str]:
    """Turn columns by role into options, joining those that one option names together."""
    single, joined = dict(columns), {}
    for option, roles in SEVERAL_COLUMNS.items():
        if single.keys() >= set(roles):
            joined[option] = ",".join(single.pop(role) for role in roles)
    return single | joined


def _is_column(metadata: Any) -> bool:
    return bool(metadata["flag"].get("metavar") == "COL")


def keyword(name: str, value: str | None = None) -> str:
    """Name an option in a message. The role of a column stands for the option that sets it."""
    options = {role: option for option, roles in SEVERAL_COLUMNS.items() for role in roles}
    options |= {"events1": "events", "events2": "events"}
    options |= {"level": "ci_level", "measure": "scale"}
    return mention({options.get(name, name): value})


READER_FLAGS = tuple(option.name for option in fields(Options))
