"""The space that engines search: arithmetic, multipliers, and lists of codewords with their classes."""
