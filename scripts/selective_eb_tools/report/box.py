"""The numbers and sentences behind the page's box for one result."""

from typing import Any

from selective_eb.estimands.extensions import with_carry_over
from selective_eb.methods.extensions.single_result import AS_REPORTED
from selective_eb.model.class_choice import known_direction
from selective_eb_tools.one_result import real_repeats, words
from selective_eb_tools.one_result.answers import ANSWER_ESTIMANDS
from selective_eb_tools.report.details import Curves
from selective_eb_tools.report.investigation import LOOKUP_GRID
from selective_eb_tools.report.opening import Opening


def lookup(opening: Opening, curves: Curves) -> dict[str, Any]:
    """Collect them in the layout that the page's script reads."""
    own = [each for each in curves.everything if each.prior == opening.box_prior]
    bands = {
        name: {
            "grid": LOOKUP_GRID,
            "ends": [(each.lower, each.upper) for each in own if each.estimand == name],
        }
        for name in ANSWER_ESTIMANDS
    }
    carry_over = real_repeats.chosen(opening.request.carry_over)
    limits = carry_over.lower, carry_over.upper
    analysis = opening.analyses[opening.box_prior]
    return bands | {
        "true-z": {
            "grid": [z for z, _ in curves.true_effects],
            "ends": [(effect.lower, effect.upper) for _, effect in curves.true_effects],
        },
        "sentences": words.SENTENCES,
        "real": {
            "basis": real_repeats.basis(carry_over),
            "lines": [[with_carry_over(limit, exact) for exact in (0.0, 1.0)] for limit in limits],
        },
        "asReported": {
            "from": analysis.as_reported_from(opening.settings.level),
            "why": AS_REPORTED,
        },
        "direction": known_direction(opening.corpus.scores),
        "againstField": words.CAUTIONS["against-field"],
    }
