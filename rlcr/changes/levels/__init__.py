"""The levels in force: the defaults, as changed by requests and threshold updates."""
