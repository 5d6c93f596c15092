"""Securities' names and codes, from the packages that ship them."""
