"""Spectra, wavelets and indicators of plain arrays."""
