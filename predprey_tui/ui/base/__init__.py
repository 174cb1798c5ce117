"""What every screen stands on: `pen` and `theme` for the look, `keys` for bindings, `work` for
threads, and in `app` what a screen may ask of the app."""
