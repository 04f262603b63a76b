"""Scores of a result against ground truth."""

__all__: list[str] = []
