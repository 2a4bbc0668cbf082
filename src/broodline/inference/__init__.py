"""Fit a stock to data, and hold a record against a stock."""
