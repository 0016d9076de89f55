"""Draws inputs that keep every rule of a spec.

`Drawer` is the way in. One block of an input is drawn by a `BlockDrawer`, which builds on
`SeriesDrawer` for its lists and columns, and that on `BlockValues` for its single numbers.
"""
