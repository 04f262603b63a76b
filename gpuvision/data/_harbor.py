"""A picture with something for every family: shapes, textures, smooth shading and thin curves."""

from __future__ import annotations

import numpy as np

from ._scene import Scene, checked_noise, checked_shape, darker_side, generator, smooth_noise, with_noise

_HORIZON = 0.62
_DECK = 0.53
_TOWERS = (0.24, 0.8)  # as shares of the width
_TOWER_TOP = 0.2


class _Canvas:
    """Lengths are in picture heights, with y running down. Later shapes cover earlier ones."""

    def __init__(self, shape: tuple[int, int], rng: np.random.Generator) -> None:
        self.shape, self.rng = shape, rng
        self.pixel, self.width = 1 / shape[0], shape[1] / shape[0]
        self.y, self.x = (
            (axis.astype(np.float32) + 0.5) * self.pixel for axis in np.ogrid[: shape[0], : shape[1]]
        )
        self.grey = np.zeros(shape, np.float32)
        self.regions = np.zeros(shape, np.uint8)
        self.lines = np.zeros(shape, bool)

    def grain(self, tall: float, wide: float) -> np.ndarray:
        return smooth_noise(self.shape, (max(tall / self.pixel, 0.4), max(wide / self.pixel, 0.4)), self.rng)

    def _blend(self, distance: np.ndarray, grey: np.ndarray | float) -> np.ndarray:
        """Paint where `distance` is negative, with a rim that is smooth over one pixel."""
        cover = np.broadcast_to((0.5 - distance / self.pixel).clip(0, 1), self.shape)
        self.grey += cover * (grey - self.grey)
        return cover >= 0.5

    def fill(self, distance: np.ndarray, grey: np.ndarray | float) -> None:
        inside = self._blend(distance, grey)
        self.regions[inside] = self.regions.max() + 1
        self.lines &= ~inside

    def stroke(self, distance: np.ndarray, grey: float) -> None:
        """A line a little over one pixel wide, where `distance` is 0."""
        self.lines |= self._blend(distance - 0.6 * self.pixel, grey)

    def below(self, outline: np.ndarray) -> np.ndarray:
        """The signed distance from a curve that has one height in each column, negative beneath it."""
        return (outline - self.y) / np.hypot(1, np.gradient(outline, self.pixel, axis=1))

    def polygon(self, *corners: tuple[float, float]) -> np.ndarray:
        """The signed distance from a convex polygon whose corners (x, y) go clockwise."""
        distance = np.full(self.shape, -np.inf, np.float32)
        for (x0, y0), (x1, y1) in zip(corners, (*corners[1:], corners[0]), strict=True):
            side = ((self.x - x0) * (y1 - y0) - (self.y - y0) * (x1 - x0)) / np.hypot(x1 - x0, y1 - y0)
            np.maximum(distance, side, out=distance)
        return distance

    def ridge(self, roughness: float) -> np.ndarray:
        """A random skyline around 0."""
        waves = 1.7 ** np.arange(9)[:, None]
        phases = self.rng.uniform(0, 2 * np.pi, waves.shape)
        return (np.sin(4 * waves * self.x + phases) * waves ** (roughness - 2)).sum(
            0, np.float32, keepdims=True
        )


def _sky_and_hills(c: _Canvas) -> None:
    sun = np.hypot(c.x - 0.53 * c.width, c.y - 0.17)
    c.grey += 135 + 120 * c.y + 45 * np.exp(-sun / 0.16) + 6 * c.grain(0.012, 0.09)
    c.fill(sun - 0.07, 252)
    c.fill(c.below(0.41 + 0.04 * c.ridge(0.9)), 95 + 100 * c.y + 5 * c.grain(0.012, 0.004))
    c.fill(c.below(0.575 + 0.016 * c.ridge(0.7)), 84 + 13 * c.grain(0.002, 0.002))


def _water(c: _Canvas) -> None:
    depth = (c.y - _HORIZON).clip(0)
    glitter = np.exp(-(((c.x - 0.53 * c.width) / (0.05 + 0.45 * depth)) ** 2))
    ripples = c.grain(0.0016, 0.014)
    c.fill(_HORIZON - c.y, 150 - 130 * depth + 55 * glitter + (6 + 14 * glitter + 20 * depth) * ripples)


def _bridge(c: _Canvas) -> None:
    left, right = (share * c.width for share in _TOWERS)
    span = right - left
    sag = 1 - (2 * ((c.x - left) / span % 1) - 1) ** 2
    cable = _TOWER_TOP + 0.015 + (_DECK - _TOWER_TOP - 0.06) * sag
    c.stroke(np.abs(c.below(cable)), 35)
    spacing = span / max(round(span / max(0.045, 8 * c.pixel)), 1)
    hangers = np.abs((c.x - left + spacing / 2) % spacing - spacing / 2)
    c.stroke(np.maximum(hangers, np.maximum(cable - c.y, c.y - _DECK)), 60)
    c.fill(np.abs(c.y - _DECK) - 0.009, 32)
    course = c.y / 0.016
    mortar = (course % 1 < 0.22) | ((c.x / 0.03 + np.floor(course) / 2) % 1 < 0.11)
    bricks = 58 + 42 * mortar + 5 * c.grain(0.003, 0.005)
    for x in (left, right):
        tower = c.polygon(
            (x - 0.028, _TOWER_TOP), (x + 0.028, _TOWER_TOP), (x + 0.05, 0.68), (x - 0.05, 0.68)
        )
        arch = np.hypot(c.x - x, c.y - c.y.clip(0.31, 0.44)) - 0.014
        c.fill(np.maximum(tower, -arch), bricks)


def _boat(c: _Canvas, x: float, y: float, size: float) -> None:
    def part(*corners: tuple[float, float]) -> np.ndarray:
        return c.polygon(*((x + size * right, y - size * up) for right, up in corners))

    c.fill(part((0.02, 1), (0.45, 0.14), (0.02, 0.14)), 244)
    c.fill(part((-0.03, 0.88), (-0.03, 0.14), (-0.36, 0.14)), 218)
    c.fill(part((-0.42, 0.1), (0.5, 0.1), (0.38, -0.03), (-0.28, -0.03)), 28)


def _shore(c: _Canvas) -> None:
    pebbles = np.abs(c.grain(0.005, 0.007)) ** 0.6
    c.fill(c.below(0.8 + 0.3 * (c.x / c.width) ** 1.5 + 0.008 * c.ridge(0.6)), 18 + 62 * pebbles)


def harbor(shape: int | tuple[int, int] = (512, 768), *, noise: float = 2.0, seed: int = 0) -> Scene:
    """A suspension bridge over a bay, with boats, hills, brickwork, ripples and pebbles.

    The truth marks the cables, and the darker side of each object's outline. Values are clipped to 0–255.
    Each side is at least 32 pixels.

    Examples
    --------
    >>> gv.data.harbor((64, 96)).image.shape
    (64, 96)
    """
    shape, noise, rng = checked_shape(shape, 32), checked_noise(noise), generator(seed)
    canvas = _Canvas(shape, rng)
    _sky_and_hills(canvas)
    _water(canvas)
    _bridge(canvas)
    _boat(canvas, 0.4 * canvas.width, 0.73, 0.09)
    _boat(canvas, 0.68 * canvas.width, 0.89, 0.22)
    _shore(canvas)
    truth = darker_side(canvas.regions, canvas.grey) | canvas.lines
    return Scene(with_noise(canvas.grey, noise, rng).clip(0, 255), truth)
