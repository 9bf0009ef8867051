"""The command line: it parses, calls the library and prints. Commands import the library when they run."""
