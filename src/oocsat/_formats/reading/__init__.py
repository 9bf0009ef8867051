"""From the bytes of a file to codes, and to what the file states about them. `reader` is the way in."""
