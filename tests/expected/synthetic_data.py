"""The synthetic literatures on which the intervals in synthetic.csv are computed.

Each is a table of published results. NumPy keeps the stream of `RandomState` the same in all its
versions, so the tables need not be stored.
"""

import numpy as np
import pandas as pd


def publish(rng, mu, omega, **columns):
    """Observe Z = μ + ε. Publish all significant results, and one in `omega` of the others."""
    z = mu + rng.standard_normal(len(mu))
    is_published = (abs(z) >= 1.96) | (rng.random_sample(len(z)) < 1 / omega)
    return pd.DataFrame({"z": z, **columns})[is_published].reset_index(drop=True)


def field():
    """A whole field, whose effects are a mixture of normals centred at zero."""
    rng = np.random.RandomState(1)
    scale = rng.choice([0.8, 2.0, 4.5], 3000, p=[0.4, 0.4, 0.2])
    return publish(rng, rng.normal(0, scale), omega=3)


def topic():
    """Studies of one treatment that works, so that the effects lie away from zero."""
    rng = np.random.RandomState(2)
    return publish(rng, rng.normal(2.2, 0.9, 1200), omega=2)


def studies():
    """Studies of one to eight rows. The effects within a study have a correlation of 0.8."""
    rng = np.random.RandomState(3)
    study = np.repeat(np.arange(700), rng.randint(1, 9, 700))
    scale, shared = rng.choice([1.2, 3.5], 700), rng.standard_normal(700)
    own = rng.standard_normal(len(study))
    mu = scale[study] * (np.sqrt(0.8) * shared[study] + np.sqrt(0.2) * own)
    return publish(rng, mu, omega=3, study=study)


def variants():
    """Each of 300 published results is shown in one to six variants, with nearly the same z."""
    rng = np.random.RandomState(6)
    study = np.repeat(np.arange(300), rng.randint(1, 7, 300))
    z = field()["z"].to_numpy()[study] + rng.normal(0, 0.05, len(study))
    return pd.DataFrame({"z": z, "study": study})


def rounded():
    """The field as limits for |z|. Half is rounded to 0.1, and a tenth may say "p < 0.001"."""
    z = field()["z"].abs().to_numpy()
    habit = np.random.RandomState(4).random_sample(len(z))
    is_rounded, is_censored = habit < 0.5, (habit > 0.9) & (z > 3.29)
    tenths = np.round(10 * z)
    lower = np.select([is_rounded, is_censored], [np.maximum(tenths - 0.5, 0) / 10, 3.29], z)
    upper = np.select([is_rounded, is_censored], [(tenths + 0.5) / 10, np.inf], z)
    return pd.DataFrame({"lower": lower, "upper": upper})


def groups():
    """Studies of one to six rows in two groups. Effects are larger in B, and grow with the year."""
    rng = np.random.RandomState(5)
    study = np.repeat(np.arange(200), rng.randint(1, 7, 200))
    group, year = rng.choice(["A", "B"], 200), rng.randint(2000, 2020, 200)
    shared = rng.normal(0, np.where(group == "B", 3.0, 2.0) + 0.05 * (year - 2000))
    mu = shared[study] + rng.standard_normal(len(study))
    return publish(rng, mu, omega=3, study=study, group=group[study], year=year[study])


LITERATURES = {make.__name__: make for make in (field, topic, studies, variants, rounded, groups)}
