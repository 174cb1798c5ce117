"""The lesson format, the checking of answers, and progress."""
