"""`audit`: verify codes, then ask whether each is maximal and how far it is from the best."""
