"""Parts of screens. `lines` is for what repaints on every key; the rest dress Textual's widgets."""
