"""Downloading and extracting the originals, on a loopback server and files of our own."""

import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import selective_eb as seb
from selective_eb.corpora import standins
from selective_eb.corpora.download import SOURCES, download, git_sha1
from selective_eb.corpora.extract import extract, load_original
from support import closed_url, serving, write_medline_rdata

BODY = b"z\n1\n2\n"
WHOLE, CUT_OFF, BUSY = (200, BODY, None), (200, BODY[:3], len(BODY)), (503, b"", None)


def fetch(url, folder):
    source = replace(SOURCES["cochrane"], url=url, git_sha1=git_sha1(BODY))
    download(source, folder / "file.csv", "The remedy.")


def test_the_checksum_is_gits():
    expected = subprocess.check_output(["git", "hash-object", "--stdin"], input=BODY)
    assert git_sha1(BODY) == expected.decode().strip()


def test_a_download_retries(tmp_path):
    with serving(BUSY, CUT_OFF, WHOLE) as (url, requests):
        fetch(url, tmp_path)
    assert (len(requests), (tmp_path / "file.csv").read_bytes()) == (3, BODY)


@pytest.mark.parametrize(
    ("reply", "attempts", "message"),
    [
        (CUT_OFF, 3, "cut off"),
        ((404, b"", None), 1, "answered 404"),
        ((200, b"z\n9\n", None), 1, "checksum"),
        ((200, b"\n<!DOCTYPE html><title>Sign in</title>", None), 1, "web page"),
    ],
)
def test_a_bad_download_leaves_nothing(tmp_path, reply, attempts, message):
    with serving(reply) as (url, requests), pytest.raises(seb.InputError, match=message):
        fetch(url, tmp_path)
    assert (len(requests), list(tmp_path.iterdir())) == (attempts, [])


def test_no_connection_names_the_remedy(tmp_path):
    with pytest.raises(seb.InputError, match=r"(?s)no connection.*The remedy"):
        fetch(closed_url(), tmp_path)


def test_medline_extraction_from_rdata(tmp_path):
    good = {"journal": "J", "lower": 0.52, "mean": 0.7, "upper": 0.96, "ci.level": 0.95}
    good |= {"Year": 2010.0, "source": "Abstract", "mistake": False}
    changes = [{}, {"lower": 1.0, "upper": 1.7}, {"mistake": True}, {"source": "Full-text"}]
    changes += [{"ci.level": 0.9}, {"ci.level": np.nan}, {"lower": np.nan}, {"lower": 0.0}]
    changes += [{"lower": 0.96}, {"pubmed": 0.0}, {"Year": 1999.0}, {"Year": 2019.0}]
    rows = [{"pubmed": float(i)} | good | change for i, change in enumerate(changes)]
    write_medline_rdata(tmp_path / "m.RData", pd.DataFrame(rows))
    found = extract("medline", load_original("medline", tmp_path / "m.RData"), seed=0)
    assert list(found.left.values()) == [12, 11, 10, 8, 5, 5, 4, 2]
    assert found.rows["z"].tolist() == [pytest.approx(-2.2210, abs=5e-5), 1.96]


def test_the_real_medline_rows_are_all_mistakes(shared):
    table = pd.read_csv(shared / "data/medline_first_30_rows.txt", sep="\t")
    with pytest.raises(seb.InputError, match="not a mistake"):
        extract("medline", table, seed=0)


def test_a_wrong_file_is_named(tmp_path):
    (tmp_path / "c.csv").write_text("z\n1\n")
    with pytest.raises(seb.InputError, match=r"c\.csv lacks the columns study"):
        load_original("cochrane", tmp_path / "c.csv")


@pytest.mark.parametrize("corpus", ["medline", "cochrane"])
def test_standins_meet_every_filter_and_follow_their_fit(corpus):
    fit, found = standins.LITERATURES[corpus], extract(corpus, standins.draw(corpus, 0), seed=0)
    left = [count for step, count in found.left.items() if not step.endswith("given")]
    assert (np.diff(left) < 0).all()
    assert left[-1] == fit.studies

    def tail(t):
        return stats.norm.sf(np.reshape(t, (-1, 1)) / np.hypot(fit.sds, 1)) @ fit.weights

    size = found.rows["z"].abs()
    assert stats.kstest(size[size >= 2.1], lambda t: 1 - tail(t) / tail(2.1)).pvalue > 0.001
    power = 2 * tail(1.96)[0]
    expected = power / (power + (1 - power) * fit.publish_nonsignificant)
    assert stats.binomtest(int((size >= 1.96).sum()), len(size), expected).pvalue > 0.001


def test_a_named_corpus_is_downloaded_once(cli, tmp_path, monkeypatch):
    body = standins.draw("cochrane", 0).drop(columns="synthetic").to_csv().encode()
    monkeypatch.setenv("SELECTIVE_EB_CACHE", str(tmp_path))
    with serving((200, body, None)) as (url, requests):
        source = replace(SOURCES["cochrane"], url=url, git_sha1=git_sha1(body))
        monkeypatch.setitem(SOURCES, "cochrane", source)
        first, second = (cli("interpret", "z = 2.5", "--corpus", "cochrane") for _ in range(2))
    assert (first[0], len(requests), second[1:]) == (0, 1, (first[1], ""))
