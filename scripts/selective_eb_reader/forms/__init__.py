"""The arithmetic: one pure function for each form in which a result can be reported.

Each takes numbers, with an entry for each row, and returns a `Conversion` to |z|. None sees a table
or a heading, guesses what a number means, or changes its arguments. To check the reader's formulas,
read this folder and `convert.py`, which holds the steps that tables share with sentences.
The scanner repeats the formula for limits on single numbers, in `sentences/intervals.py`.

A reported number arrives as a span (least, most). Its ends are equal if the number is exact, and
differ if it is a bound or if rounding is allowed for. So the result is a span too.
"""
