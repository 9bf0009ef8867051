"""Codes in plain text: comments, titles, and lists in brackets. `layout` is the way in."""
