"""Runs, equilibria, orbits, response, sweeps and fits, and the quantities named after them."""
