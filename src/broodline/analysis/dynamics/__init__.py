"""What a model does without noise as a parameter changes: attractors and bifurcations."""
