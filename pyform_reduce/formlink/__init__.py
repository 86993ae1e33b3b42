"""The FORM process, and the reader of its output. Internal."""
