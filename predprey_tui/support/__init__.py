"""What every layer needs: errors, users' text, and their files."""
