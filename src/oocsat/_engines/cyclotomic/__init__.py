"""One search for every λ and length: a few base codewords, and their multiples under a large group. It proves nothing.

`groups` lists the groups, `odds` estimates what each costs, `plans` runs the kernel on the most promising, and
`mixture` combines several. `engine` seeks the largest code at one length, and `primes` the shortest of one size.
"""
