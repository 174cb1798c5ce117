"""Two-parameter bifurcation diagrams. `chart.Chart` is the way in.

`transects` are quick one-parameter diagrams across the `parameter_plane`. Each point that they find
starts one of the `curves`, which is continued as a `curve_system`, or as a `connection_system` if a
cycle dies there. A curve locates its own `codimension_two` points. The curves cut the plane into
`regions`, and each is named by its `attractors`.
"""
