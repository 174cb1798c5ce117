"""Quantities against settings, each value by its own study.

`sweep` has the range, the family of settings and the table of results. `curves` chooses the values
for a plot, and `strobe` sees a path once a period, or at its peaks.
"""
