"""The values that the stages hand on: trees, declarations, options, pieces and layers."""
