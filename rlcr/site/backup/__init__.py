"""A backup is one zip: a manifest, each table as JSON lines, and the evidence files."""
