"""Readers of other programs' files. `formats.imported` picks one, and makes the general form.

An untouched export of our own says how it is joined, and `as_exported` reads that. Any other
CAD or GIS file is a `Drawing`, which `clean` makes a `Survey`. OpenStreetMap is a `Survey` already, and
`wire` finds its turnouts. railML and Robust-Rail name their turnouts: they are a `Network`, for `plot`.
"""
