"""From what a user hands in to codes and their settings: a file, an object, kept codewords, or a batch's results."""
