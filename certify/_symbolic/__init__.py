"""The language's functions and trees in SymPy's terms."""
