"""From a problem to a checked result: which engines run, for how long, and what happens after them."""
