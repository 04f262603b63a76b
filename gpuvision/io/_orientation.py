"""The eight orientations of TIFF and Exif, which say how a viewer turns the stored pixels."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")


class Orientation(NamedTuple):
    """From stored to shown: first the transposition, then the flips."""

    transpose: bool = False
    flip_rows: bool = False
    flip_columns: bool = False

    @classmethod
    def of(cls, tag: Any) -> Orientation:
        """Viewers ignore a tag that is not one of the eight."""
        if tag not in range(1, 9):
            return cls()
        return cls(tag >= 5, tag in (3, 4, 7, 8), tag in (2, 3, 6, 7))

    def swap(self, y: T, x: T) -> tuple[T, T]:
        """A pair of sizes, from stored to shown or back."""
        return (x, y) if self.transpose else (y, x)

    def show(self, stored: np.ndarray) -> np.ndarray:
        """A view of an array whose first two axes are rows and columns."""
        turned = stored.swapaxes(0, 1) if self.transpose else stored
        return turned[:: -1 if self.flip_rows else 1, :: -1 if self.flip_columns else 1]

    def stored_window(self, rows: slice, columns: slice, shown: tuple[int, int]) -> tuple[slice, slice]:
        if self.flip_rows:
            rows = slice(shown[0] - rows.stop, shown[0] - rows.start)
        if self.flip_columns:
            columns = slice(shown[1] - columns.stop, shown[1] - columns.start)
        return self.swap(rows, columns)


def exif_orientation(exif: bytes) -> Orientation:
    """From an Exif block, which is laid out as a TIFF file. A damaged one leaves the picture as it is."""
    exif = exif.removeprefix(b"Exif\0\0")

    def number(at: int, size: int) -> int:
        return int.from_bytes(exif[at : at + size], "little" if exif[:2] == b"II" else "big")

    directory = number(4, 4)
    for entry in range(directory + 2, directory + 2 + 12 * number(directory, 2), 12):
        if number(entry, 2) == 274:
            return Orientation.of(number(entry + 8, 4 if number(entry + 2, 2) == 4 else 2))
    return Orientation()
