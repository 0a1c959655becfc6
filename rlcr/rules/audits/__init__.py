"""Audits: what to look at, what counts as evidence, and what follows from a failure (O.2)."""
