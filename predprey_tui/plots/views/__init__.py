"""Views: what a lesson or a command asks to see, and the figures that answer."""
