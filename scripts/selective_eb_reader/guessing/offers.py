"""Put the reader's question about the columns into words, with the options that answer it."""

from collections.abc import Mapping, Sequence

import numpy as np

from selective_eb.keywords import mention
from selective_eb.notes import Note, has_kind
from selective_eb_reader.checks import plausibility
from selective_eb_reader.forms.conversion import middle
from selective_eb_reader.guessing.candidate import Candidate
from selective_eb_reader.guessing.evidence import Evidence
from selective_eb_reader.headings import as_argument, listing
from selective_eb_reader.meaning.catalogue import BARE_T
from selective_eb_reader.meaning.reading import Reading
from selective_eb_reader.options import READER_FLAGS, as_options
from selective_eb_reader.question import Offer, Question

_MOST_OFFERS = 3
_ALL_FORMS = (
    "Name yours with `z=`, `p=`, `lower=` and `upper=`, `estimate=` and `se=`, `t=` and `df=`, "
    "`r=` and `n=`, `d=` and `sizes=`, `means=`, `events=`, `cells=`, `statistic=`, or `text=` "
    "for abstracts."
)


def question(
    opening: str,
    likeliest: Sequence[Candidate],
    header: Sequence[str],
    evidence: Evidence,
    list_all_forms: bool = False,
) -> Question:
    """Return the error that offers the first few of these candidates."""
    weighed = [one for one in dict.fromkeys(likeliest) if one.points > 0][: 2 * _MOST_OFFERS]
    readings = {one: evidence.reading(one) for one in weighed}
    offered = sorted(weighed, key=lambda one: _is_implausible(readings[one]))[:_MOST_OFFERS]
    others = f"{listing(header)} {_ALL_FORMS}"
    if not offered:
        return Question(f"{opening} {others}")
    offers = [Offer(places_of(one), _reasons(one, readings[one], evidence)) for one in offered]
    lines = [f"{opening} Add one of these; the likeliest is first:"]
    for offer in offers:
        reasons = f"   ({offer.why})" if offer.why else ""
        lines.append(f"  {keywords_for(offer.places, header)}{reasons}")
    return Question("\n".join([*lines, others] if list_all_forms else lines), offers)


def places_of(one: Candidate) -> dict[str, int]:
    """Return the positions of a candidate's columns, by the roles that a user can name."""
    places = {role: column.place for role, column in one.columns.items()}
    return {"z": places.popitem()[1]} if one.form == BARE_T else places


def keywords_for(places: Mapping[str, int], header: Sequence[str]) -> str:
    """Write the options that choose these columns."""
    named = {role: as_argument(header, place) for role, place in places.items()}
    if len(named) > 2 and any(" " in name for name in named.values()):  # a list is easier to type
        named = {role: str(place + 1) for role, place in places.items()}
    options = as_options(named)
    if set(options) <= set(READER_FLAGS):
        return mention(options)
    return f"a copy of the file that holds only {', '.join(header[i] for i in places.values())}"


def _is_implausible(rows: Reading | None) -> bool:
    return rows is not None and has_kind(plausibility.doubts(rows), "implausible")


def _reasons(one: Candidate, rows: Reading | None, evidence: Evidence) -> str:
    median = evidence.median_z(one)
    if one.form == "intervals" and rows and rows.usable.any():  # on the scale that it would take
        median = float(np.median(middle(rows.span)[rows.usable]))
    reasons = [] if np.isnan(median) else [f"median |z| {median:.3g}"]
    if (share := evidence.usable(one).mean()) < 0.95:
        reasons.append(f"{share:.0%} of the rows")
    if _is_implausible(rows):
        reasons.append("its numbers are implausible")
    if one.is_confirmed:
        reasons.append("other columns agree")
    if one.form == BARE_T:
        reasons.append("takes t as z, which needs many degrees of freedom")
    return "; ".join(filter(None, [*reasons, one.caveat]))


def on_lack_of_confirmation(chosen: Candidate, header: list[str]) -> Note:
    """Warn that a wide table's columns were chosen by little more than their names."""
    text = (
        f"the table is wide, and no other column confirms {chosen.names}. Check the rows shown. "
        f"If they are right, say so with {keywords_for(places_of(chosen), header)}."
    )
    return Note.warning("unconfirmed-columns", text)
