"""The stock: one validated, immutable description, and its file."""
