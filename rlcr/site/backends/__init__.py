"""What stands behind the broker, cache, mail and storage settings."""
