"""The ways to find codes and prove bounds: constructions, searches and CP-SAT. They share a `Board`."""
