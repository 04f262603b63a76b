"""A page of script, badly lit, stained and faded."""

from __future__ import annotations

import numpy as np

from ._scene import Scene, centred_grid, checked_noise, checked_shape, generator, smooth_noise, with_noise

_LINE_PITCH = 30
_LETTER = (20, 12)  # rows and columns
_MARGIN = 14
_PEN_RADIUS = 1.15


def _alphabet(rng: np.random.Generator) -> np.ndarray:
    """26 invented letters. Each is an arc of a small ellipse, with or without a stem and a bar."""
    rows, columns = np.indices(_LETTER)
    along = np.linspace(0, 1, 40)
    letters = []
    for _ in range(26):
        arc = rng.choice([0, 0.25, 0.5, 0.75]) + rng.choice([0.5, 0.75, 1]) * along
        strokes = [(10.5 + 4 * np.sin(2 * np.pi * arc), 5.5 + 3.2 * np.cos(2 * np.pi * arc))]
        if rng.random() < 0.7:
            top, bottom = rng.choice([(1.5, 14.5), (6.5, 18.5), (6.5, 14.5)])
            strokes.append((top + (bottom - top) * along, np.full_like(along, rng.choice([2.3, 8.7]))))
        if rng.random() < 0.2:
            strokes.append((np.full_like(along, 10.5), 2.3 + 6.4 * along))
        y, x = np.concatenate(strokes, 1)
        letters.append(np.hypot(rows[..., None] - y, columns[..., None] - x).min(-1) < _PEN_RADIUS)
    return np.array(letters)


def _write(
    shape: tuple[int, int], alphabet: np.ndarray, first_row: int, rng: np.random.Generator
) -> np.ndarray:
    ink = np.zeros(shape, bool)
    per_line = (shape[1] - 2 * _MARGIN) // _LETTER[1]
    for top in range(first_row, shape[0] - _LETTER[0] - _MARGIN // 2, _LINE_PITCH):
        line = alphabet[rng.integers(len(alphabet), size=per_line)]
        spaces = np.cumsum(rng.integers(3, 10, per_line))
        line[spaces[spaces < per_line]] = False
        ink[top : top + _LETTER[0], _MARGIN : _MARGIN + per_line * _LETTER[1]] = np.hstack(list(line))
    return ink


def page(shape: int | tuple[int, int] = (384, 512), *, noise: float = 4.0, seed: int = 0) -> Scene:
    """Invented script on a degraded page, which no single threshold can read. The truth is True on ink.

    The light falls off to one side, the paper is stained, the ink fades in places and the back shows
    through. Values are clipped to 0–255. Each side is at least 48 pixels.

    Examples
    --------
    >>> image, ink = gv.data.page(noise=0)
    >>> bool(image[ink].max() > image[~ink].min())
    True
    """
    from scipy import ndimage

    shape, noise, rng = checked_shape(shape, 48), checked_noise(noise), generator(seed)
    alphabet = _alphabet(rng)
    truth = _write(shape, alphabet, _MARGIN, rng)
    back = _write(shape, alphabet, _MARGIN + _LINE_PITCH // 3, rng)[:, ::-1]
    y, x = centred_grid(shape)
    light = 0.4 + 0.6 * np.exp(-(((x / shape[1] + 0.3) / 0.6) ** 2) - ((y / shape[0] - 0.2) / 0.9) ** 2)
    stains = 0.11 * (1 + np.tanh(2.5 * (smooth_noise(shape, 22, rng) - 1.1)))
    paper = 232 * (1 - stains) * (1 + 0.012 * smooth_noise(shape, 1, rng))
    paper *= 1 - 0.16 * ndimage.gaussian_filter(back, 1.5, output=np.float32)
    density = 0.66 + 0.16 * np.tanh(smooth_noise(shape, 30, rng))
    clean = light * paper * (1 - density * ndimage.gaussian_filter(truth, 0.6, output=np.float32))
    return Scene(with_noise(clean, noise, rng).clip(0, 255), truth)
