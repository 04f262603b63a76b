"""Small calls that between them launch every kernel. Each family's module lists its own in `CASES`."""
