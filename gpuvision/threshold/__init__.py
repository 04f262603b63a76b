"""Global and local thresholds."""

__all__: list[str] = []
