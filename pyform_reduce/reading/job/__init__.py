"""A job, and what holds for all of its amplitudes."""
