"""Diagrams as a sheet of SVG."""
