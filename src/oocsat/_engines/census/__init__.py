"""A census counts the largest codes, and sorts them into those that multipliers map to one another.

For each subgroup of the multipliers it counts the codes that the subgroup maps to themselves. The number of
inequivalent codes follows from those counts (`tally`). Each count is an exhaustive search, which the multipliers
shorten (`fixed`).
"""
