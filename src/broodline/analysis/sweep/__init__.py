"""Summaries of a stock over a grid of its parameters, or of many stocks."""
