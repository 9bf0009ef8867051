"""From codes to the bytes of each format, and from bytes to a file that is replaced atomically."""
