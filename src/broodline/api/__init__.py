"""The public functions that take files: read, then call the layers below."""
