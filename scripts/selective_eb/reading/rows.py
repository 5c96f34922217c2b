"""From the chosen columns to a range of |z| for each row, or the reason why there is none."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from selective_eb.arrays import Array
from selective_eb.errors import InputError
from selective_eb.reading import convert, statements
from selective_eb.reading.cells import MISSING, CellReader, Numbers, cell_text
from selective_eb.reading.columns import RATIO_NAME, simplified
from selective_eb.reading.numerals import normalized

_RELATIONS = (
    dict.fromkeys(["1", "true", "t", "yes", "y", "<"], "<")
    | dict.fromkeys(["0", "false", "f", "no", "n", "=", ""], "=")
    | {">": ">"}
)
_MOST_IN_A_BIN = 1e12


@dataclass
class Rows:
    """Works through one table. Each method named for a kind of result returns spans of |z|."""

    columns: Mapping[str, pd.Series]  # by role; each is named as in the file
    reader: CellReader
    scale: str | None
    level: float | None
    notes: list[str] = field(default_factory=list)
    rejected: dict[str, Array] = field(default_factory=dict)  # reason → rows
    count: Array | None = None

    def __post_init__(self) -> None:
        self.usable = np.ones(len(next(iter(self.columns.values()))), dtype=bool)

    def reject(self, reason: str, bad: Array) -> None:
        """A row counts under the first reason that applies."""
        if (bad := bad & self.usable).any():
            self.rejected[reason] = bad | self.rejected.get(reason, False)
            self.usable &= ~bad

    def spans(self, kind: str) -> convert.Span:
        with np.errstate(all="ignore"):  # rejected rows are converted along with the rest
            least, most = getattr(self, kind.replace("-", "_"))()
        self.reject("no finite z-score", ~np.isfinite(least) | np.isnan(most))
        return least, most

    def z_scores(self) -> convert.Span:
        z = self._numbers("z", inequalities=True)
        values = np.where(np.isinf(z.least), z.most, z.least)[self.usable]
        if len(values) and ((values >= -0.05) & (values <= 1)).mean() > 0.95:
            self.notes.append(
                "Warning: the z-scores lie between 0 and 1, as p-values do. If they are "
                "p-values, name the column with --p."
            )
        return convert.absolute(z.span)

    def bins(self) -> convert.Span:
        lower, upper = (self.reader.numbers(self.columns[end], "bin") for end in ("lower", "upper"))
        count = self.reader.numbers(self.columns["count"], "count").least
        whole = (count >= 0) & (count <= _MOST_IN_A_BIN) & (count == np.floor(count))
        # Passing over one bin would bend the whole distribution.
        if (bad := self.usable & ~(whole & (lower.least < upper.least))).any():
            raise InputError(
                f"Row {self.columns['count'].index[bad.argmax()]} is not a bin. Each needs a lower "
                "limit, a larger upper limit (inf for an open bin) and a whole count."
            )
        self.count = count
        if (last := upper.least[self.usable].max(initial=0)) < np.inf:
            self.notes.append(
                f"The bins end at {last:g}. If larger results were left out, use --upper-cutoff."
            )
        return convert.absolute((lower.least, upper.least))

    def intervals(self) -> convert.Span:
        lower, upper = self._numbers("lower"), self._numbers("upper")
        level = self._levels()
        self.reject("lower limit above upper limit", lower.middle > upper.middle)
        if not self.reader.rounding:
            self.reject("equal limits", lower.middle == upper.middle)
        if self._limits_are_ratios(lower.middle, upper.middle):
            self.reject("ratio limit of 0 or less", lower.least <= 0)
            return convert.from_limits(
                convert.logged(lower.span), convert.logged(upper.span), level
            )
        return convert.from_limits(lower.span, upper.span, level)

    def estimates(self) -> convert.Span:
        estimate, se = self._numbers("estimate"), self._numbers("se")
        self.reject("standard error of 0 or less", se.least <= 0)
        if self.scale is None and self._named_as_ratio():
            raise InputError(
                f"The column {self.columns['estimate'].name!r} seems to hold ratios. If the "
                "standard errors are of their logarithms, use --scale ratio. If the estimates "
                "are logarithms already, use --scale difference."
            )
        if self.scale == "ratio":
            self.reject("ratio of 0 or less", estimate.least <= 0)
            return convert.from_estimate(convert.logged(estimate.span), se.span)
        if self.scale is None and self.usable.sum() >= 20 and estimate.least[self.usable].min() > 0:
            self.notes.append(
                "Warning: all estimates are positive. If they are ratios, use --scale ratio."
            )
        return convert.from_estimate(estimate.span, se.span)

    def p_values(self) -> convert.Span:
        column = self.columns["p"]
        log_p = self.reader.log_p(column)
        self.reject("missing p", log_p.missing)
        self.reject("p is not a number from 0 to 1", np.isnan(log_p.least))
        if "truncated" in self.columns:
            which, flags = pd.factorize(self.columns["truncated"], use_na_sentinel=False)
            texts = [normalized(cell_text(flag)) for flag in flags]
            relation = np.array([_RELATIONS.get(text, "?") for text in texts])[which]
            self.reject("truncation flag is not 0, 1, <, = or >", relation == "?")
            for sign in "<>":
                limited = self.reader.log_p(column[relation == sign], sign)
                log_p.least[relation == sign], log_p.most[relation == sign] = limited.span
        return convert.from_p(log_p.span)

    def statistics(self) -> convert.Span:
        which, cells = pd.factorize(self.columns["statistic"], use_na_sentinel=False)
        found = np.full((3, len(cells)), np.nan)
        reasons = np.full(len(cells), "", dtype=object)
        decimal = self.reader.decimal or self.reader.likely_decimal
        for i, text in enumerate(map(cell_text, cells)):
            try:
                one = statements.parse(
                    text, rounding=self.reader.rounding, scale=self.scale, decimal=decimal
                )
                found[:, i] = one.least, one.most, one.several_df
            except InputError as error:
                reasons[i] = "missing statistic" if text.lower() in MISSING else str(error)
        for reason in sorted(set(reasons) - {""}):
            self.reject(reason, (reasons == reason)[which])
        if several := int((found[2][which] == 1).sum()):
            self.notes.append(
                f"{several:,} F or χ² tests have more than one degree of freedom. They enter "
                "through their p-values, for which the normal model is only an approximation."
            )
        return found[0][which], found[1][which]

    def _numbers(self, role: str, inequalities: bool = False) -> Numbers:
        numbers = self.reader.numbers(self.columns[role], role)
        name = {"lower": "lower limit", "upper": "upper limit", "se": "standard error"}.get(
            role, role
        )
        self.reject(f"missing {name}", numbers.missing)
        self.reject(f"{name} is not a number", np.isnan(numbers.least))
        if not inequalities:
            self.reject(f"{name} is not finite", ~np.isfinite(numbers.middle))
        return numbers

    def _levels(self) -> Array | float:
        if "level" in self.columns:
            level = self._numbers("level").least
            level = np.where(level > 1, level / 100, level)
            self.reject("level is not from 50% to below 100%", ~((level >= 0.5) & (level < 1)))
            return level
        in_name = re.search(r"(?<!\d)([89]\d(?:\.\d+)?)(?!\d)", str(self.columns["lower"].name))
        # "97.5%" on a limit may be its quantile, so only the lower limit's name is trusted.
        single = self.level or (float(in_name[1]) / 100 if in_name else 0.95)
        self.notes.append(f"Took the intervals to be at {100 * single:g}%. --ci-level overrides.")
        return single

    def _named_as_ratio(self) -> bool:
        name = str(self.columns["estimate"].name) if "estimate" in self.columns else ""
        return re.fullmatch(RATIO_NAME, simplified(name)) is not None

    def _limits_are_ratios(self, lower: Array, upper: Array) -> bool:
        if self.scale is not None:
            return self.scale == "ratio"
        negative = float((lower[self.usable] < 0).mean()) if self.usable.any() else 0.0
        symmetric = self._share_symmetric(lower, upper)
        if self._named_as_ratio() or (negative <= 0.1 and not symmetric > 0.8):
            self.notes.append("Took the limits as ratios, with no effect at 1. --scale overrides.")
            return True
        if negative >= 0.25 or (negative > 0 and symmetric > 0.8):
            self.notes.append(
                "Took the limits as differences, as some are negative. --scale overrides."
            )
            return False
        raise InputError(
            f"Are the intervals for ratios or for differences? {negative:.0%} have a negative "
            "limit, and neither reading is clear. Use --scale ratio or --scale difference."
        )

    def _share_symmetric(self, lower: Array, upper: Array) -> float:
        """A difference lies midway between its limits, and a ratio at their geometric mean."""
        if "estimate" not in self.columns:
            return np.nan
        estimate = self.reader.numbers(self.columns["estimate"], "estimate").middle
        telling = self.usable & (lower > 0) & (upper > 1.5 * lower) & np.isfinite(estimate)
        midway = np.abs(estimate - (lower + upper) / 2) < np.abs(estimate - np.sqrt(lower * upper))
        return float(midway[telling].mean()) if telling.sum() >= 3 else np.nan
