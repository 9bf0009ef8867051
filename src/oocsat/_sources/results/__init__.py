"""The results file of a batch: its lines, the best of those that repeat a row, and the choice of one case."""
