"""A formula written out. `terms.py` walks through its expressions, and each other module is one language."""
