"""From characters to syntax. Nothing here knows what a name means."""
