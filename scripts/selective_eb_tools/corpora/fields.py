"""Real literatures that others have collected and shared: where each is, and how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass

from selective_eb_tools.corpora.sources import FILTRATION, PinnedFile, github


@dataclass(frozen=True)
class Field:
    """A literature that the general reader can read, with its licence and what it samples."""

    source: PinnedFile
    licence: str
    columns: Mapping[str, str]  # the reader's keywords
    sample_of: str
    only_rows: tuple[str, str, str] | None = None  # an R object, and a column with its wanted value


def pinned(
    repository: str, commit: str, path: str, checksum: str, credit: str, file: str = ""
) -> PinnedFile:
    """Describe a file at a fixed commit of a GitHub repository."""
    return PinnedFile(
        file or path.rpartition("/")[2], github(repository, commit, path), checksum, credit
    )


FIELDS = {
    "ecology": Field(
        pinned(
            "Yefeng0920/replication_EcoEvo_git",
            "6bb237465956676a0537a41d93124440aaba909b",
            "data/sensitivity/dat_processed_rob.csv",
            "e9dfcf74d18b68908a00bc33ce8d20d6193d33cb",
            "Yang, van Zwet, Ignatiadis and Nakagawa 2024",
        ),
        "CC BY 4.0",
        {"z": "z", "study": "study"},
        "the effects that entered meta-analyses in ecology and evolution.",
    ),
    "economics": Field(
        pinned(
            "peterpuetz2020/replication_repo_methods_matter_comment",
            "7220ff41dcf6b9c7648171c6d864c7871669841e",
            "Data/MM_new.Rds",
            "dec0ff01a8f140c8f4e699d69d7f79d90908866a",
            "Brodeur, Cook and Heyes 2020, as updated for Kranz and Pütz",
        ),
        "MIT for Pütz's copy; the data are from Brodeur's openICPSR deposit",
        {"z": "z", "study": "title"},
        "the tests in the main tables of economics papers, computed from rounded numbers.",
    ),
    "politics": Field(
        pinned(
            *FILTRATION,
            "data/Arel-Bundock et al. 2026/arel-bundock_briggs.csv",
            "c10a05be42d4af6838608258222957cd1cb57513",
            "Arel-Bundock, Briggs et al., doi 10.1086/734279",
        ),
        "none stated",
        {"z": "z_stat", "study": "meta_id,study_id"},
        "the estimates that entered meta-analyses in political science.",
    ),
    "intelligence": Field(
        pinned(
            "cran/psymetadata",
            "405b29c563fea5acf49d27540c20f901788b05d9",
            "data/nuijten2020.rda",
            "4b1793e87587b0024e0f3a56ebd64771c00bc546",
            "Nuijten et al. 2020",
        ),
        "GPL ≥ 2",
        {"estimate": "yi", "variance": "vi", "study": "study_id,year"},
        "the effects that entered meta-analyses on intelligence.",
    ),
    "psychotherapy": Field(
        pinned(
            "metapsy-project/data-depression-psyctr",
            "ceeabb718db4a8ed6d5c5e265262d6ed7a392b72",
            "data.csv",
            "a40017d75539a97651f0fba5476460b982eb7c7b",
            "Metapsy, doi 10.5281/zenodo.7254845",
            file="metapsy_depression.csv",
        ),
        "ODC-By 1.0",
        {"estimate": ".g", "se": ".g_se", "study": "study"},
        "trials of psychotherapy for depression against a control, as collected for meta-analysis.",
    ),
}

TRIALS = Field(
    pinned(
        "wwiecek/singletrial",
        "e629b618ddd0af861a3224506858066e6130fbad",
        "results/d.Rdata",
        "6d6fcd1656342c5924d53048cb4d3b530a009cd9",
        "Cochrane; extracted by Schwab; selected by van Zwet, Więcek and Gelman",
    ),
    "GPL-3",
    {"z": "z"},
    "the first efficacy outcomes of randomized trials in Cochrane reviews, across medicine.",
    only_rows=("d", "RCT", "yes"),
)
MONEY_PRIMING = Field(
    pinned(
        "cran/phacking",
        "bd4474f66b2d5972f8483cf2acd828e9dfbf6ad3",
        "data/money_priming_meta.rda",
        "7d72cc857ccfb14eecb6033fc8b0930107c0e18d",
        "Lodder et al. 2019, through the R package phacking",
    ),
    "MIT",
    {"z": "zi", "study": "study"},
    "experiments on money priming, as collected for one meta-analysis.",
)
# The target `fields` compares FIELDS. The command line knows all of these by name.
READABLE = {"trials": TRIALS} | FIELDS | {"money_priming": MONEY_PRIMING}

_UPWORTHY = "ains-arch/upworthy-hierarchy", "1e88dbb936d7f6e5f6015ab69fb8e149c1844762"
_ARCHIVE = "The exploratory sample of the Upworthy Research Archive (Matias et al. 2021), as copied"
_REPLICATION_SUCCESS = "cran/ReplicationSuccess", "68bdfe46e373612bbb803c60d1b1029e26c11014"
# For the target `validation`.
OUTCOMES = {
    "replications": pinned(
        *_REPLICATION_SUCCESS,
        "data/RProjects.rda",
        "0a49c74e993243d51572ab8398a9105501f7e375",
        "Four replication projects, through the R package ReplicationSuccess",
    ),
    "score": pinned(
        "CenterForOpenScience/SCORE-papers",
        "c3294669304e31ed0db2a579556457937dc6fcca",
        "Analysis/Paper 5 (replicability)/Analyst package/analyst data.RData",
        "df60a438c403fc9a13cce20ff33e6036316955e3",
        "SCORE, Center for Open Science",
    ),
    "students": pinned(
        "vboyce/251-254-MA",
        "4ed617d55d3007ec62acf5f16ecdeb274ed0aad3",
        "data/processed_data.csv",
        "8f3d3a5dae3de51091694d18b0d90637b2061740",
        "Students' replications, Boyce et al.",
    ),
    "cancer_biology": pinned(
        "mayamathur/rpcb",
        "a1e0c632186a659172009fd949e5c583aa8ea539",
        "Prepped data/prepped_outcome_level_data.csv",
        "35ace1057b4db3ace22541449ece2bdb55dfc59a",
        "Reproducibility Project: Cancer Biology",
    ),
    "protzko": pinned(
        *_REPLICATION_SUCCESS,
        "data/protzko2020.rda",
        "0456cd7efd6d7d5f54f720d3d75b5fd55593d218",
        "Protzko et al., whose paper is retracted",
    ),
    "upworthy_impressions": pinned(
        *_UPWORTHY,
        "cleaned_data/n_matrix.csv",
        "e22a311d49ac1ac2454cf0192a496c1ffc82e547",
        _ARCHIVE,
        file="upworthy_n_matrix.csv",
    ),
    "upworthy_clicks": pinned(
        *_UPWORTHY,
        "cleaned_data/y_matrix.csv",
        "80cca983a4b182a39fd20f9dfbe20ca3068c7432",
        _ARCHIVE,
        file="upworthy_y_matrix.csv",
    ),
}
