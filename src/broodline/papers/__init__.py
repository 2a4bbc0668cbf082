"""The four papers, redrawn through the public interface alone.

In each paper's folder, `results.py` makes the calls, `figures.py` draws what they return, and
`claims.py` holds it against the paper's statements.
"""
