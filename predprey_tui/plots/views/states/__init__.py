"""The views of one choice of settings: `time_plot`, `phase_plane`, `trace_det` and `curves`.

With one state the phase plane is a `phase_line`. `tracks` gathers the paths to show, `flow_layers`
the nullclines, arrows and manifolds behind them, and `landmarks` the equilibria.
"""
