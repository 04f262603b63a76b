"""Image files: the picture that a viewer shows, at full depth, and results written without loss."""

from ._lazy import read_lazy
from ._read import info, read
from ._source import Info
from ._write import write

__all__ = ["Info", "info", "read", "read_lazy", "write"]
