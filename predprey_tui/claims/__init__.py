"""The catalogue of claims, and the search for counterexamples."""
