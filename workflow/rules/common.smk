"""What the rules share. Results of the three kinds of data never share a folder."""

ENV = str(ROOT / "envs" / "conda.yaml")


wildcard_constraints:
    data="published|standin|own",
    paper_data="published|standin",
    corpus="medline|cochrane",
    analysis="[A-Za-z0-9_-]+",
    prior="[a-z-]+",
    estimand="[a-z0-9-]+",
    method="|".join([*METHODS, "wald"]),
    scenario="[A-Za-z0-9]+",
    first=r"\d+",
    last=r"\d+",


def code_of(rule, numbers_only=False):
    """A parameter that changes with the code of the rule's script, or of anything it imports.

    With `numbers_only`, it ignores messages and figures.
    """
    (script,) = [*SCRIPTS.glob(f"paper/*/{rule}.py"), *SCRIPTS.glob(f"extensions/*/{rule}.py")]
    return lambda _: code_digest(script, numbers_only=numbers_only)


def figure(stem, caption, category):
    """Both formats of a figure. The PNG goes into `snakemake --report`."""
    return {
        "pdf": f"{stem}.pdf",
        "png": report(f"{stem}.png", caption=f"../../captions/{caption}.rst", category=category),
    }
