"""Numerators through FORM: traces, spin lines, cancellation against the lines, and structures."""
