"""A prover for summation identities whose verdict can be trusted."""
