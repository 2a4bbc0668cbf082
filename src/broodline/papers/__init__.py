"""One module a paper: its figures and its checkable claims."""
