"""Manual requests: what may be asked for, and what counts as evidence (O.1.3)."""
