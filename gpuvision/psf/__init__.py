"""Point-spread functions."""

__all__: list[str] = []
