"""Ridges one pixel thick, for references. It mirrors edges/ridges.h."""

from __future__ import annotations

import numpy as np

RIDGES = "edges/ridges.h"


def on_ridge(
    padded: np.ndarray,
    pixels: tuple[np.ndarray, ...],
    right: np.ndarray,
    up: np.ndarray,
    tie: np.ndarray | float,
    overlap: float,
) -> np.ndarray:
    """For the listed (plane, row, column), with their normals. The sizes are `padded` by two pixels."""
    at = np.ravel_multi_index((pixels[0], pixels[1] + 2, pixels[2] + 2), padded.shape)
    m, peaks = padded.take(at), np.zeros(len(at), bool)
    for along, across, stride in ((right, up, 1), (-up, right, padded.shape[2])):
        step = np.where(along > 0, stride, -stride)
        behind, ahead, beyond = (padded.take(at + k * step) for k in (-1, 1, 2))
        rises, falls = 3 * (m - behind) + (ahead - m) > tie, 3 * (ahead - m) + (beyond - ahead) <= tie
        peaks |= (np.abs(along) >= overlap * np.abs(across)) & rises & falls
    return peaks
