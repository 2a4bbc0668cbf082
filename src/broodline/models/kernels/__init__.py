"""Compiled loops. Each advances many lanes at once, with the lane as its innermost axis."""
