"""LaTeX from the proofs that the checker accepted. It imports nothing from the engine."""
