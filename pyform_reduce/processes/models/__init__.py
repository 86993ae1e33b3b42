"""Models: particles, parameters and vertices, from a UFO folder or from the Lagrangian of the Standard Model."""
