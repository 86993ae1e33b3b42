"""From a process to its diagrams, their amplitudes as a job, and their picture."""
