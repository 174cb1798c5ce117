"""Statements about a model, the search for counterexamples, and what a proof adds to it.

A `conjecture` is typed by a user, or is a `claim` that the `reader` takes from the `catalogue` or
from a user's file, to which the `writer` adds. `search` picks examples from its `space`, with
Hypothesis and `explore`. Each is a `trial`, which `judge` decides within the `uncertainty` that the
`tolerances` give, and `shrink` rounds one that fails. `standing` asks the prover about the rest.
`verify` compares the `findings` with what a claim expects, `parallel` does so for many, and
`reports` writes them out. A `survey` does it behind the claims screen. `strategy` offers the space
to a user's own Hypothesis tests.
"""
