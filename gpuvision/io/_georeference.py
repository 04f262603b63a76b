"""The GeoTIFF tags that place a picture on the Earth, carried over to a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._orientation import Orientation

_SCALE, _TIE_POINTS, _MATRIX, _KEYS, _NUMBERS, _TEXT, _CAMERA = (
    33550,
    33922,
    34264,
    34735,
    34736,
    34737,
    50844,
)
_RASTER_TYPE, _PIXEL_IS_POINT = 1025, 2


@dataclass(frozen=True)
class Georeference:
    tags: dict[int, Any]
    orientation: Orientation
    size: tuple[int, int]  # as shown

    @classmethod
    def of(cls, page: Any, orientation: Orientation) -> Georeference | None:
        codes = (_SCALE, _TIE_POINTS, _MATRIX, _KEYS, _NUMBERS, _TEXT, _CAMERA)
        tags = {code: page.tags[code].value for code in codes if code in page.tags}
        if not tags.keys() & {_TIE_POINTS, _MATRIX, _KEYS, _CAMERA}:
            return None
        if _TEXT in tags:  # keys point into it by position, so it stays byte for byte
            tags[_TEXT] = page.tags[_TEXT].astuple()[3]
        return cls(tags, orientation, orientation.swap(page.imagelength, page.imagewidth))

    def _to_stored(self, step: int) -> np.ndarray:
        """The affine map from a result's (x, y, z, 1) to the raster of the file that the tags came from."""
        keys = np.reshape(self.tags.get(_KEYS, ()), (-1, 4))[1:].tolist()
        centre = 0.0 if [_RASTER_TYPE, 0, 1, _PIXEL_IS_POINT] in keys else 0.5
        mapping = np.eye(4)
        for axis, flipped in enumerate((self.orientation.flip_columns, self.orientation.flip_rows)):
            mapping[axis, axis] = -step if flipped else step
            mapping[axis, 3] = (self.size[1 - axis] - 1) * flipped + centre * (1 - mapping[axis, axis])
        return mapping[[1, 0, 2, 3]] if self.orientation.transpose else mapping

    def _moved(self, mapping: np.ndarray) -> dict[int, Any]:
        tags = {code: value for code, value in self.tags.items() if code != _CAMERA}
        ties = np.array(tags.pop(_TIE_POINTS, ()), float).reshape(-1, 6)
        if _MATRIX in tags:
            model = np.reshape(tags.pop(_MATRIX), (4, 4))
        elif _SCALE in tags and len(ties):
            scale = np.multiply(tags.pop(_SCALE), (1, -1, 1))
            model = np.diag([*scale, 1])
            model[:3, 3] = ties[0, 3:] - scale * ties[0, :3]
        else:  # ground control points
            ties[:, :3] = (ties[:, :3] - mapping[:3, 3]) @ np.linalg.inv(mapping[:3, :3]).T
            return {**tags, _TIE_POINTS: ties} if len(ties) else tags
        model = model @ mapping
        if model[0, 1] or model[1, 0] or model[0, 0] < 0 or model[1, 1] > 0:
            return {**tags, _MATRIX: model}
        return {**tags, _SCALE: np.diag(model)[:3] * (1, -1, 1), _TIE_POINTS: (0, 0, 0, *model[:3, 3])}

    def extra_tags(self, step: int) -> list[tuple[Any, ...]]:
        """In tifffile's form, for a result that holds every `step`-th pixel of the picture as shown."""
        mapping = self._to_stored(step)
        tags = self.tags if (mapping == np.eye(4)).all() else self._moved(mapping)
        return [
            (code, "s", 0, value, False)
            if code == _TEXT
            else (code, "H" if code == _KEYS else "d", np.size(value), np.ravel(value).tolist(), False)
            for code, value in tags.items()
        ]
