"""From one result to another: sums, selections, substitutions and the explicit form."""
