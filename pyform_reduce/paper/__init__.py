"""The objects and relations of the paper by Fleischer, Jegerlehner and Tarasov, as SymPy expressions.

"Algebraic reduction of one-loop Feynman graph amplitudes", Nucl. Phys. B566 (2000) 423, hep-ph/9907327.
"""

from .diagram import Diagram

__all__ = ["Diagram"]
