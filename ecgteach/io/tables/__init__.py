"""One reader for every table of samples.

`text` turns a file into a `Table` of numbers, with the help of `layout` (separators and the first
row), `headings` (names, units and rate) and `devices`. `assembly` turns any Table into a Record,
with the help of `roles` (which column is what) and `rate_and_gaps`, which fits the `time_stamps`.
"""
