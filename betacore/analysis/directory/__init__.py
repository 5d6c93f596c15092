"""Compute the directory from prices. Only statistics are kept."""
