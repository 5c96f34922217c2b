"""What literature searches and reference managers save."""

import pytest

import selective_eb as seb
from real_data import real_file

SENTENCE = "Kelp lowered gout (HR 0.70, 95% CI 0.55 to 0.89)."
XML = (
    '<?xml version="1.0"?>\n{}<PubmedArticleSet><PubmedArticle><MedlineCitation><PMID>1</PMID>'
    "<Article><Abstract><AbstractText>{}</AbstractText></Abstract></Article></MedlineCitation>"
    "</PubmedArticle></PubmedArticleSet>"
)
EXPORTS = {
    "plain text": f"We gave kelp to 400 adults. {SENTENCE}\n",
    "PubMed's XML": XML.format(
        '<!DOCTYPE PubmedArticleSet SYSTEM "absent.dtd">', SENTENCE.replace("HR", "<i>HR</i>")
    ),
    "PubMed's abstracts as text": (
        f"1. J Kelp. 2020;1:1-2.\n\nKelp and gout.\n\nAuthor A.\n\n{SENTENCE}\n\nPMID: 1\n"
    ),
    "Web of Science table": f"PT\tAU\tTI\tAB\tPY\nJ\tAuthor, A\tKelp\t{SENTENCE}\t2020\n",
    "Web of Science export": (
        "FN Web of Science\nVR 1.0\nPT J\nAU Author, A\nAB Kelp lowered gout (HR 0.70,\n"
        "   95% CI 0.55 to 0.89).\nER\n\nEF\n"
    ),
    "BibTeX": "@article{a,\n abstract = {" + SENTENCE.replace("%", r"\%") + "},\n}\n",
    "Zotero's CSV": f'"Key","Item Type","Abstract Note"\n"A1","journalArticle","{SENTENCE}"\n',
    "RIS": f"TY  - JOUR\nAB  - \nN2  - {SENTENCE}\nER  - \n",
}


@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_each_export_is_read_and_named(read, name, newline):
    corpus = read(EXPORTS[name].replace("\n", newline))
    assert corpus.scores.lower == pytest.approx([2.909], abs=1e-3)
    assert name in corpus.notes[0]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("%0 Journal Article\n%X Kelp lowered gout.\n", "an EndNote export"),
        ("12345678\n23456789\n34567890\n45678901\n", "a list of PMIDs"),
        ("PMID,Title,Citation,Journal/Book\n1,Kelp,J Kelp 1,J Kelp\n", "PubMed's CSV"),
        (XML.format('<!DOCTYPE a [<!ENTITY b "ha">]>', "&b;"), "defines entities"),
        (XML.format('<!DOCTYPE a [<!ENTITY b SYSTEM "absent.txt">]>', "&b;"), "defines entities"),
    ],
)
def test_what_we_cannot_use_is_named_with_a_remedy(read, content, name):
    with pytest.raises(seb.InputError, match=f"{name}.*export RIS"):
        read(content)


def ris(*records):
    return "".join(f"TY  - JOUR\nDO  - {doi}\nAB  - {text}\nER  - \n" for doi, text in records)


def test_one_doi_in_two_spellings_is_one_study(read):
    spellings = ["10.1000/Kelp", "https://doi.org/10.1000/KELP", "doi:10.1000/kelp", "10.1000/tea"]
    assert read(ris(*((doi, SENTENCE) for doi in spellings))).scores.n == 2


def test_reviews_and_doubted_records_are_named(cli, read, tmp_path):
    content = ris(
        ("10.1/plain", SENTENCE),
        ("10.1/pooled", f"In this meta-analysis: {SENTENCE}"),
        ("10.1/odd", SENTENCE.replace(").", ", p = 0.6).")),
    )
    (warning,) = (note for note in read(content).notes if "reviews" in note)
    assert "1 of the 3" in warning
    assert warning.endswith("10.1/pooled.")
    assert "record 10.1/odd" in cli("interval", tmp_path / "results.csv", "--estimand", "odr")[2]


def test_real_exports_are_read_or_named():
    outcomes = {}
    for path in sorted(real_file("exports").iterdir()):
        try:
            outcomes[path.stem] = " ".join(seb.read(path, use="all").notes)
        except seb.InputError as refusal:
            outcomes[path.stem] = str(refusal)
    names = ["BibTeX", "Web of Science", "PubMed's CSV", "Zotero's CSV"]
    assert all(name in said for name, said in zip(names, outcomes.values(), strict=True))
