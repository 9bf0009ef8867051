"""`report`: the results of a batch as a table."""
