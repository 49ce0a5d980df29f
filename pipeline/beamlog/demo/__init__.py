"""A synthetic collider whose true parameters are known. No real machine logged any of it."""
