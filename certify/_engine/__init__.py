"""The engine: it searches for certificates. Nothing that it says is trusted."""
