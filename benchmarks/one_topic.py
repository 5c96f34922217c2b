"""What the report and `interpret` say about one meta-analysis with no publication bias at all.

Run: python benchmarks/one_topic.py [RUNS]. All data are synthetic. They are read from a column of
z-scores, the form in which true signs are hardest to tell from lost ones.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

import selective_eb as seb
from pipeline.extensions.worlds import ONE_TOPIC, one_topic
from selective_eb.model.prior_classes import PAPER_CLASSES
from selective_eb.notes import ignore_warnings
from selective_eb_tools.report.findings import showing_bias
from selective_eb_tools.report.opening import summarize
from selective_eb_tools.one_result.answers import default_class
from selective_eb.settings import Settings


def outcome(mean: float, sd: float, studies: int, seed: int) -> dict[str, bool]:
    truth, rng = one_topic(mean, sd), np.random.default_rng([studies, seed])
    corpus = seb.read(pd.DataFrame({"z": truth.draw(studies, rng) + rng.normal(size=studies)}))
    settings = Settings()
    analyses = {prior: settings.analysis(corpus.scores, prior) for prior in PAPER_CLASSES}
    findings = summarize(corpus, analyses, settings)
    shown_under = showing_bias(findings.headlines)

    def covers(estimand: str, at: float | None, prior: str) -> bool:
        row = findings.headline(estimand, prior)
        return row is not None and row["lower"] <= seb.evaluate(truth, estimand, at) <= row["upper"]

    return {
        "signs noticed": corpus.scores.direction != 0,
        "opening claims bias": bool(findings.bias and findings.bias.showing),
        "opening covers EDR": covers("edr", None, findings.lead_prior),
        "interpret covers replication": covers("replication", 2.22, default_class(corpus.scores)),
        "normal-scale shows bias": "normal-scale" in shown_under,
    }


if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    with ProcessPoolExecutor(initializer=ignore_warnings) as pool:
        rates = {
            world: pd.DataFrame(pool.map(partial(outcome, *world), range(runs))).mean()
            for world in ONE_TOPIC
        }
    print(pd.DataFrame(rates).to_string(float_format="{:.1%}".format))
