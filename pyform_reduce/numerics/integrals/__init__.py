"""Scalar integrals to any precision, by auxiliary mass flow."""
