"""Users' files, read into stocks, records and brood tables."""
