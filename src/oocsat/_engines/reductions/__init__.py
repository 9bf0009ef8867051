"""Solve a related problem, and carry its code over. It proves nothing: a related problem's bounds stay with it."""
