"""The `workspace` keeps `knobs`, `plot_tabs` (placed by `grid`) and `readouts` in step. The
`cursor` and the `player` take over some keys while they are in use."""
