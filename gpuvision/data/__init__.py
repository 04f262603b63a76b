"""Generated scenes, with their ground truth."""

__all__: list[str] = []
