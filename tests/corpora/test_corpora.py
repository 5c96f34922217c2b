"""Downloading and extracting the originals, on a loopback server and files of our own."""

import json
import ssl
import subprocess
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import selective_eb as seb
from real_data import real_file
from selective_eb_tools.corpora import download as downloading
from selective_eb_tools.corpora import standins
from selective_eb_tools.corpora.download import download
from selective_eb_tools.corpora.extract import extract, load_original
from selective_eb_tools.corpora.r_random import sample_int
from selective_eb_tools.corpora.sources import SOURCES, git_sha1
from support import ROOT, closed_url, require_programs, rscript, serving, write_medline_rdata

BODY = b"z\n1\n2\n"
WHOLE, CUT_OFF, BUSY = (200, BODY, None), (200, BODY[:3], len(BODY)), (503, b"", None)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """Recorded, not waited for."""
    asked = []
    monkeypatch.setattr(downloading, "time", SimpleNamespace(sleep=asked.append, monotonic=int))
    return asked


def fetch(url, folder, mirrors=()):
    source, said = (
        SOURCES["cochrane"].changed(url=url, git_sha1=git_sha1(BODY), mirrors=mirrors),
        [],
    )
    download(source, folder / "file.csv", "The remedy.", said.append)
    return said


def test_the_checksum_is_gits():
    expected = subprocess.check_output(["git", "hash-object", "--stdin"], input=BODY)
    assert git_sha1(BODY) == expected.decode().strip()


@pytest.mark.parametrize(
    "faults", [(BUSY, CUT_OFF), ((408, b"", None), (200, BODY[:3], False))], ids=["503", "408"]
)
def test_a_download_retries(tmp_path, faults):
    with serving(*faults, WHOLE) as (url, requests):
        fetch(url, tmp_path)
    assert (len(requests), (tmp_path / "file.csv").read_bytes()) == (3, BODY)


def test_a_download_waits_as_long_as_it_is_asked_to(tmp_path, pauses):
    with serving((429, b"", None, {"Retry-After": "37"}), WHOLE) as (url, _):
        fetch(url, tmp_path)
    assert pauses == [37]


def test_an_answer_is_awaited_longer_than_a_connection_and_progress_is_shown(tmp_path, monkeypatch):
    monkeypatch.setattr(downloading, "_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(downloading.requests, "get", get := Mock(wraps=downloading.requests.get))
    with serving(WHOLE) as (url, _):
        assert fetch(url, tmp_path)[1] == "  0.0 of 0.0 MB"
    to_connect, to_answer = get.call_args.kwargs["timeout"]
    assert to_connect < 10 < 60 < to_answer


def test_a_certificate_error_is_called_one(tmp_path):
    require_programs("openssl")
    words = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=own -keyout key -out certificate"
    subprocess.run(words.split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    with (
        serving(WHOLE, tls=tls) as (url, _),
        pytest.raises(seb.InputError, match=r"certificate could not.*REQUESTS_CA_BUNDLE"),
    ):
        fetch(url, tmp_path)


def test_mirrors_are_tried_in_turn(tmp_path):
    with serving((200, b"other", None), WHOLE) as (url, requests):
        fetch(closed_url(), tmp_path, [url, f"{url} with%20spaces"])
    assert requests == ["/file", "/file%20with%20spaces"]
    assert (tmp_path / "file.csv").read_bytes() == BODY


def test_an_address_of_ones_own_replaces_the_mirrors_too():
    assert len(SOURCES["medline"].mirrors) == 2
    assert SOURCES["medline"].changed(url="http://localhost/x").mirrors == ()


@pytest.mark.parametrize(
    ("reply", "attempts", "message"),
    [
        (CUT_OFF, 3, "cut off"),
        ((503, b"", None, {"Retry-After": "3600"}), 1, "again in 3600 s"),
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


def test_rs_generator():
    assert [k + 1 for k in sample_int(2025, [1, 2, 3, 1, 5, 10, 70_000])] == [
        1,
        2,
        2,
        1,
        3,
        10,
        28_529,
    ]


def test_the_authors_draw_is_dplyrs_to_the_last_bit(tmp_path):
    rscript(
        ROOT / "tests/corpora/medline.R",
        "m.RData",
        "drawn.csv",
        20_000,
        packages=["dplyr"],
        cwd=tmp_path,
    )
    theirs = pd.read_csv(tmp_path / "drawn.csv", converters={"z": float.fromhex})
    ours = extract("medline", load_original("medline", tmp_path / "m.RData"), seed=None).rows
    assert ours.to_dict("list") == theirs.to_dict("list")
    tied = ours["z"].abs()[np.isclose(ours["z"].abs(), 1.96, rtol=1e-13, atol=0)]
    assert 0 < (tied < 1.96).sum() < len(tied)


def test_a_cached_draw_does_not_stand_in_for_the_authors(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("SELECTIVE_EB_CACHE", str(tmp_path))
    table = standins.draw("medline", 0).drop(columns="synthetic").head(20_000)
    write_medline_rdata(tmp_path / "Georgescu.Wren.RData", table)
    for flags, seed in [(["--medline-draw", "seeded"], 0), ([], None)]:
        out = cli("interpret", "z = 2.5", "--corpus", "medline", "--format", "json", *flags)[1]
        assert (
            json.loads(out)["n"] == (extract("medline", table, seed).rows["z"].abs() >= 2.1).sum()
        )
    assert len({np.load(path).sum() for path in tmp_path.glob("*.npy")}) == 2


def test_the_real_medline_rows_are_all_mistakes():
    table = pd.read_csv(real_file("medline_first_30_rows.txt"), sep="\t")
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
        source = SOURCES["cochrane"].changed(url=url, git_sha1=git_sha1(body))
        monkeypatch.setitem(SOURCES, "cochrane", source)
        first, second = (cli("interpret", "z = 2.5", "--corpus", "cochrane") for _ in range(2))
    assert (first[0], len(requests), second[1:]) == (0, 1, (first[1], ""))
