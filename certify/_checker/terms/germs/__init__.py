"""Functions along the rays from 0 to the points of a domain: their branches, derivatives and expansions."""
