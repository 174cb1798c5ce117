"""The lab: knobs, plots and readouts, alone or inside a lesson."""
