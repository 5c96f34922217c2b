"""Propose the columns that hold a table's results. Each proposal is options that a user could type.

A *candidate* is a set of columns with a form of result. `candidates` finds those that have usual
names, and `structure` adds *fallbacks*, whose names only relate to one another, as `con_N` and
`exp_N` do. A column that the user has named is always taken. All of this looks at up to 500 rows,
spread over the table.

Candidates are ranked by points, which `candidate` defines:

1. Most usual names give 4 to 6 points. An estimate and its error also gain if they stand side by
   side, share a name, or grow together. Names that only might fit give 1.5, which is too few to be
   taken.
2. Values that do not suit their roles cost 4. Examples are years, counts and absurd z-scores.
3. If other columns give the same z-scores, the candidate is *confirmed*, and gains 6.
4. Up to 4 more go to the share of the rows that are filled. These only order the candidates.

`chooser` takes the first if it has 3 points and no rival. A rival is a candidate that does not
agree with it, and has usual names or comes within 2.5 points. Fallbacks count only where usual
names settle nothing. The other candidates that agree with the winner go with it: they check its
rows, and fill its gaps. Without a clear winner, `offers` words a question with the best three.
"""
