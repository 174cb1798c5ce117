"""What all views use: `framing` for axes, `comparisons` for other runs, `wording` for text."""
