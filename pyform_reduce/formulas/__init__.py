"""Closed forms of masters and results, and their series in a scale."""
