"""Correlations by the definition and, separately, by EDoP matrices. Nothing here imports a solver."""
