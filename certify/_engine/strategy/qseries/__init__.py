"""q-series that do not end: contiguous relations, q-difference equations, and known theorems."""
