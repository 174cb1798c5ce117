"""Tables of observed populations, read from files as people save them."""
