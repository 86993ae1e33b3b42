"""Points, and the exact numbers in them."""
