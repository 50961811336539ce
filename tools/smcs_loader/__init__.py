"""Loads a graph's file into a new table.  Needs only Python 3.9 and psql, and igraph for a few.

A file gives its graph, or a Fault that names its format or the ambiguity and the option that
decides.  `formats` tells the format, whose reader makes a Table.  Its rows are read twice: by
`columns`, to check them and find their types, and by `database`, to copy them.  So a fault stops
the load before anything is created.
"""
