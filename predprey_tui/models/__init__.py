"""The model format, the built-in models, and settings."""
