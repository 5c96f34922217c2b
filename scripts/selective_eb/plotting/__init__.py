"""The figures of `Analysis.plot` and `Intervals.plot`, and the parts that other figures share."""
