"""The language's trees in SymPy's terms, and what is guessed with them."""
