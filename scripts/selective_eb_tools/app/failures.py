"""Why a literature gives no answer for single results, in the page's own terms."""

from selective_eb.errors import BoundsRejected, ClassRejected, WeakerThanNoise
from selective_eb.keywords import mention
from selective_eb.model.selection import Selection
from selective_eb_tools.wording.terms import CLASS_LABELS

UNREAD_TABLE = "The table in the first tab cannot be used yet. Step 2 of that tab says why."


def class_name(prior: str) -> str:
    """Name a prior class as the control “True effects” does."""
    return f"“{CLASS_LABELS[prior]}”"


def rejected(rejection: ClassRejected, name: str) -> str:
    """Say what the results in `name` reject, and which choices would fit them."""
    if isinstance(rejection, BoundsRejected):
        return (
            f"The results in {name} contradict your assumption under `omega=`. Take it back, or "
            "check that the table holds all the published non-significant results."
        )
    if isinstance(rejection, WeakerThanNoise):
        text = (
            f"The results in {name} bunch just past the smallest |z| that is used, and are weaker "
            "than even pure noise would be. No assumption about true effects fits that. The "
            "likeliest cause is p-hacking. Coarse rounding can do it too, and so can a list that "
            "leaves out its strong results."
        )
    else:
        text = (
            f"The results in {name} do not fit the assumption {class_name(rejection.prior)} about "
            f"true effects, above all near |z| = {rejection.where:.1f}."
        )
        if rejection.wider:
            text += f" They do fit with {mention({'prior': rejection.wider})}."
        else:
            text += (
                " The columns may be wrong. Other causes are rounded numbers, several rows from "
                "one study, and p-hacking."
            )
    if rejection.selection_ratio:
        text += (
            " If some of the results used were more likely to be published than others, they fit "
            f"with `selection_ratio={rejection.selection_ratio:g}`."
        )
    return text


def too_weak(name: str, count: int, selection: Selection) -> str:
    """Say that none of the `count` results in `name` lies between the cutoffs."""
    needed, remedy = f"of {selection.cutoff:g} or more", "lower `cutoff=`"
    if selection.upper_cutoff < float("inf"):
        needed = f"between {selection.cutoff:g} and {selection.upper_cutoff:g}"
        remedy += " or raise `upper_cutoff=`"
    return (
        f"None of the {count:,} results in {name} certainly has |z| {needed}, and the answer is "
        f"learnt from such results alone. Choose another literature, or {remedy} under "
        "“Assumptions”."
    )


def not_downloaded(name: str, details: str) -> str:
    """Say that a literature is not on this computer, with the download's own account."""
    return (
        f"The literature {name} could not be downloaded. Check your internet connection and press "
        "“Interpret” again, or choose a literature that is not marked “downloads once”."
        f"\n\n{details}"
    )
