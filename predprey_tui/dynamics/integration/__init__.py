"""Paths in time. `integrate` makes a `run` from solves by `lsoda`, whose steps must end on the
`critical_times` of a drive. `extremes` measures a run, and `sensitivity` says whether to trust it.
`undefined` names what stopped one. `euler` is the textbook method, shown for its faults.
"""
