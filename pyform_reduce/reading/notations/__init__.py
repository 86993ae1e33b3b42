"""What the functions and reserved names of each notation mean."""
