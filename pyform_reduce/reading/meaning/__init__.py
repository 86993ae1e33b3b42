"""From syntax to a validated tree: what both notations share."""
