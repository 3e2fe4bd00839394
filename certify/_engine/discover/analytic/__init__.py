"""Finding identities for what does not end: series, infinite products and integrals."""
