"""Statements about a model, and the search for counterexamples.

A `conjecture` is typed by a user or read from the `catalogue`. `search` picks examples from its
`space`, with Hypothesis and `explore`. Each is a `trial`, which `judge` decides within the
`uncertainty` that the `tolerances` give, and `shrink` rounds one that fails. `verify` compares the
`findings` with what a claim expects, `parallel` does so for many, and `reports` writes them out.
"""
