"""From a model and the name of a process to diagrams, jobs and squared matrix elements."""
