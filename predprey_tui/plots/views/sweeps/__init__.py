"""The views along a setting: `sweep_plot`, `bifurcation_plot`, `setting_map`, `response_plot`.

They are slow, so `sweeping`, which chooses their range, also paces their partial figures.
"""
