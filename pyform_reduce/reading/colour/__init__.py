"""Colour in a job that sets the key `colour`: its objects in both notations, traces, and explicit sums."""
