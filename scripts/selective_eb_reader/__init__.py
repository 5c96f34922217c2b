"""Turn tables, exports of literature searches and sentences into z-scores.

The public entry point is `selective_eb.read`. `files` turns bytes into a table, and `sentences`
finds results in text. For a table, `guessing` proposes the columns, `meaning` settles what their
numbers mean, `forms` holds the formulas that give z, and `checks` warns of what looks wrong.

Throughout, a *form* is a way of reporting a result, such as an interval or a p-value, and a *role*
is the part that a column plays in a form, such as its lower limit. A *span* is the pair (least,
most) of values that a reported number allows.
"""
