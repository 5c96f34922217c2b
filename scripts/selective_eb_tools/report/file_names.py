"""The names of the report's files, which can be imported without loading matplotlib."""

_TABLES = ("intervals", "sensitivity", "selection-ratio", "fit", "rows", "row-list")
_FIGURES = ("histogram", "panels", "sensitivity")
OPTIONAL_FILES = (
    *(
        f"{name}.{suffix}"
        for name in ("groups", "omega", "trend")
        for suffix in ("csv", "pdf", "png")
    ),
    "pooled.csv",
    "comparison.csv",
)
FILES = (
    *(f"{name}.csv" for name in _TABLES),
    *(f"{name}.{suffix}" for name in _FIGURES for suffix in ("pdf", "png")),
    "index.html",
)
