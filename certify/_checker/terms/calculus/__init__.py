"""Functions of the variable of integration x, which is the ring's `point`, and their integrals."""
