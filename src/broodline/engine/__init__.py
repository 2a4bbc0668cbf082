"""Runs ensembles: noise, blocks of replicates, threads, progress."""
