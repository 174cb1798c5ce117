"""The views along a setting: `sweep_plot`, `bifurcation_plot`, `setting_map`, `response_plot`.

They are slow, so `sweeping`, which chooses their range, also paces their partial figures.
`bifurcation_words` names a diagram's findings, and `bifurcation_meanings` explains them.
`either_side` draws the phase plane just before one and just after. `regime_plot` is the diagram
in two settings, and `regime_words` names and explains what is on it.
`orbit_diagram` needs no branches: it runs the start, and draws its peaks.
"""
