"""Files, progress and processes: what every stage may use, and what knows no physics."""
