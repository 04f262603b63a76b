"""Finds the waves of periodic noise: candidates on the device, and a fit to each on the host."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from .._core.primitive import measurement
from .._core.program import Program, blocks
from .._core.statistics import summarise
from ._transform import rfft2_planes
from ._units import Units
from ._waves import OFFSETS, RADIUS, Patch, Wave, window
from ._windows import windowed_blocks

HEADERS = ("fourier/mirror.h",)
_PROGRAM = Program("fourier/peaks", headers=HEADERS)
MAX_PEAKS = 256
_CELL = 4  # bins a side, which put up one candidate
_SLOWEST = 5  # cycles across the image. A slower wave cannot be told from the scene
_CONTRAST = 20  # a candidate's power over the mean of the bins RADIUS away
_FAINTEST = 1e-3  # of the image's range


def full_spectrum_at(
    spectra: np.ndarray, width: int, plane: Any, rows: np.ndarray, columns: np.ndarray
) -> np.ndarray:
    """Any bins of whole spectra, from the halves that `rfft2` keeps."""
    sign = np.where(columns % width > width // 2, -1, 1)
    values = spectra[plane, sign * rows % spectra.shape[1], sign * columns % width]
    return np.where(sign < 0, values.conj(), values)


def _whitened(
    values: np.ndarray, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]
) -> np.ndarray:
    """Power times the squared frequency, which is about level for a photograph."""
    down, across = (
        np.minimum(k % n, -k % n).astype(np.float32) / n for k, n in zip((rows, columns), shape, strict=True)
    )
    return (values.real**2 + values.imag**2) * (down**2 + across**2)


def _contrasts_reference(spectra: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    count, height, half = spectra.shape
    rows, columns = (np.arange(-RADIUS, blocks(n, _CELL) * _CELL + RADIUS) for n in (height, half))
    power = _whitened(
        full_spectrum_at(spectra, width, slice(None), rows[:, None], columns),
        rows[:, None],
        columns,
        (height, width),
    )
    own = power[:, RADIUS:-RADIUS, RADIUS:-RADIUS].copy()
    own[:, height:] = own[:, :, half:] = -1
    cells = own.reshape(count, -1, _CELL, own.shape[2] // _CELL, _CELL).swapaxes(2, 3)
    cells = cells.reshape(*cells.shape[:3], -1)
    which, (plane, y, x) = cells.argmax(3), np.ix_(*map(range, cells.shape[:3]))
    y, x = y * _CELL + which // _CELL + RADIUS, x * _CELL + which % _CELL + RADIUS
    ring = [(dy, dx) for dy in OFFSETS for dx in OFFSETS if max(abs(dy), abs(dx)) == RADIUS]
    around = sum(power[plane, y + dy, x + dx] for dy, dx in ring) / len(ring)
    return cells.max(3) / (around + 1e-20), which


@measurement(_contrasts_reference)
def _contrasts(spectra: Buffer, width: int) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, by how much its strongest bin stands out, and which bin of the cell that is."""
    count, height, half = spectra.shape
    contrasts = spectra.device.empty((count, blocks(height, _CELL), blocks(half, _CELL)))
    which = contrasts.empty_like(np.uint8)
    _PROGRAM.over_pixels("contrasts", contrasts.shape, spectra, height, width, contrasts, which, cost=1500)
    return contrasts.numpy(), which.numpy()


def _patches_reference(spectra: np.ndarray, width: int, centres: np.ndarray) -> np.ndarray:
    plane, rows, columns = centres.T[..., None, None]
    return full_spectrum_at(spectra, width, plane, rows + OFFSETS[:, None], columns + OFFSETS)


@measurement(_patches_reference)
def _patches(spectra: Buffer, width: int, centres: np.ndarray) -> np.ndarray:
    """The bins around each (plane, row, column)."""
    device = spectra.device
    patches = device.empty((len(centres), OFFSETS.size, OFFSETS.size), np.complex64)
    args = (spectra, spectra.shape[1], width, device.upload(centres.astype(np.int32)), len(centres), patches)
    _PROGRAM.over_items("patches", (patches.size,), *args, cost=50)
    return patches.numpy()


class Spectra:
    """The windowed spectra of planes. Amplitudes are in the planes' `units`."""

    def __init__(self, name: str, tile: Tile, planes: Buffer) -> None:
        self.shape = (planes.shape[1], planes.shape[2])
        self.units = Units.centred(summarise(planes, tile.core).require_finite(name))
        corner, windows = np.zeros(1, int), [window(n) for n in self.shape]
        self._values = rfft2_planes(windowed_blocks(planes, corner, corner, windows, self.units))

    def _around(self, plane: int, centres: np.ndarray) -> list[Patch]:
        if not len(centres):
            return []
        values = _patches(self._values, self.shape[1], np.insert(centres, 0, plane, axis=1))
        return [Patch(*pair, self.shape) for pair in zip(values, centres, strict=True)]

    def search(self) -> list[list[Wave]]:
        """For each plane, the waves that stand out, strongest first."""
        found = []
        for plane, (contrast, which) in enumerate(zip(*_contrasts(self._values, self.shape[1]), strict=True)):
            cells = np.argwhere(contrast > _CONTRAST)
            cells = cells[np.argsort(-contrast[*cells.T], kind="stable")[: 4 * MAX_PEAKS]]
            centres = cells * _CELL + np.stack(np.divmod(which[*cells.T], _CELL), 1)
            centres[2 * centres[:, 0] > self.shape[0], 0] -= self.shape[0]
            patches = self._around(plane, centres[np.hypot(*centres.T) >= _SLOWEST])
            waves: list[Wave] = []
            for patch in sorted(patches, key=lambda patch: -abs(patch.values[RADIUS, RADIUS])):
                patch.remove(waves)
                if len(waves) < MAX_PEAKS and patch.stands_out(_FAINTEST):
                    wave = patch.best(*patch.centre)
                    if wave.prominent and not any(patch.holds(other) for other in waves):
                        waves.append(wave)
            found.append(waves)
        return found

    def measure(self, peaks: np.ndarray) -> list[list[Wave]]:
        """For each plane, the waves at these frequencies, or at those nearby where one stands out."""
        found, places = [], peaks * self.shape
        for plane in range(self._values.shape[0]):
            waves: list[Wave] = []
            for place, patch in zip(places, self._around(plane, np.rint(places).astype(int)), strict=True):
                patch.remove(waves)
                wave = patch.best(*place)
                waves.append(wave if wave.prominent else patch.at(*place))
            found.append(waves)
        return found


def _run(tile: Tile, planes: Buffer) -> np.ndarray:
    peaks = np.full((planes.shape[0], MAX_PEAKS, 2), np.nan)
    for rows, waves in zip(peaks, Spectra("find_peaks", tile, planes).search(), strict=True):
        for row, wave in zip(rows, waves, strict=False):
            down, across = (np.divide(wave[:2], planes.shape[1:]) + 0.5) % 1 - 0.5
            row[:] = (-down, -across) if (across or down) < 0 else (down, across)
    return peaks + 0.0


def find_peaks(image: Image, *, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None) -> Any:
    """The frequencies of periodic noise: of the waves that run evenly through the whole image.

    A wave counts if it repeats at least 5 times, has at least a thousandth of the image's range, and has 25
    times the power of the strongest frequencies beside it. The search is made in the luma of a colour image.

    Returns
    -------
    (k, 2) array
        Up to 256 rows (fy, fx) in cycles per pixel, strongest first, each for a wave cos(2π (fy · row +
        fx · column) + phase), with fx ≥ 0. For a batch or a Dask array, rows of NaN fill the lists up.

    Examples
    --------
    >>> y, x = np.indices((200, 300))
    >>> striped = gv.data.harbor((200, 300)).image + 20 * np.cos(2 * np.pi * (0.123 * x - 0.21 * y))
    >>> gv.fourier.find_peaks(striped).round(3)
    array([[-0.21 ,  0.123]])
    """
    output = Output(np.float64, (MAX_PEAKS, 2), per_image=True)
    operation = Operation("find_peaks", _run, None, output, channels="grey", footprint=24)
    peaks = apply(operation, image, device=device, channel_axis=channel_axis)
    if hasattr(peaks, "dask"):
        return peaks
    peaks = np.asarray(peaks.get() if hasattr(peaks, "get") else peaks)
    return peaks[..., : np.isfinite(peaks[..., 0]).sum(-1).max(), :]
