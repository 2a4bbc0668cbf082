"""Analyses of any yearly map."""
