"""Codewords and codes as plain data."""
