"""The integrals of one family, reduced step by step to masters."""
