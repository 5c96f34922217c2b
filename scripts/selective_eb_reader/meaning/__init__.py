"""What the numbers in chosen columns mean, such as their scale and level.

Each form has a function here that parses its cells, settles those questions, and hands the numbers
to its formula in `forms`. The outcome is a `Reading`.
"""
