"""A terminal lab that teaches predator-prey dynamics."""
