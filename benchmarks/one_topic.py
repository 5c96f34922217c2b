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
from selective_eb.attempts import attempt_on
from selective_eb.model.class_choice import class_for_one_result
from selective_eb.notes import ignore_warnings
from selective_eb.settings import Settings


def outcome(mean: float, sd: float, studies: int, seed: int) -> dict[str, bool]:
    truth, rng = one_topic(mean, sd), np.random.default_rng([studies, seed])
    corpus = seb.read(pd.DataFrame({"z": truth.draw(studies, rng) + rng.normal(size=studies)}))
    conclusion, scores = seb.conclude(corpus), corpus.scores
    (omega,) = attempt_on(scores, "normal-scale", Settings(), {"omega": [None]})
    prior = class_for_one_result(scores)
    (replication,) = attempt_on(scores, prior, Settings(), {"replication": [2.22]})

    def covers(interval: seb.Interval) -> bool:
        value = seb.evaluate(truth, interval.estimand, interval.at)
        return interval.lower <= value <= interval.upper

    return {
        "signs noticed": scores.direction != 0,
        "opening claims bias": conclusion.bias.verdict == "shown",
        "opening covers EDR": any(map(covers, conclusion.power.intervals[:1])),
        "interpret covers replication": covers(replication),
        "normal-scale shows bias": omega.lower > 1,
    }


if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    with ProcessPoolExecutor(initializer=ignore_warnings) as pool:
        rates = {
            world: pd.DataFrame(pool.map(partial(outcome, *world), range(runs))).mean()
            for world in ONE_TOPIC
        }
    print(pd.DataFrame(rates).to_string(float_format="{:.1%}".format))
