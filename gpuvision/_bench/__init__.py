"""Timed calls and their peers. Each family's module lists its own in `CASES`."""
