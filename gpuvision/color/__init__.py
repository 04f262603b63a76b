"""Colour spaces and colour quantisation."""

from ._quantize import Quantized, quantize
from ._spaces import to_gray, to_hsv, to_lab

__all__ = ["Quantized", "quantize", "to_gray", "to_hsv", "to_lab"]
