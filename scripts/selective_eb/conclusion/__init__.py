"""One conclusion about a literature. Our addition.

`evidence` computes the intervals, `rules` decides what follows from them, `wording` says it, and
`conclude` joins the three.
"""
