"""Colour spaces and colour quantisation."""

from ._spaces import to_gray, to_hsv, to_lab

__all__ = ["to_gray", "to_hsv", "to_lab"]
