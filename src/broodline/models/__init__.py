"""The map protocol and its three kinds: life cycle, lake, custom."""
