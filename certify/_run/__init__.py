"""From files to verdicts: deciding a theorem, storing certificates, and running jobs under limits."""
