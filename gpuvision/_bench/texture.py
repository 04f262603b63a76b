"""Cases for `gv.texture`."""

from typing import Any

import numpy as np

from .. import texture
from ._orfeo import haralick_seconds
from .case import Case, Peer, photograph

_ORFEO_FEATURES = (
    "asm",
    "entropy",
    "correlation",
    "homogeneity",
    "contrast",
    "cluster_shade",
    "cluster_prominence",
    "autocorrelation",
)


def _matrices(feature: Any, image: np.ndarray) -> np.ndarray:
    return feature.graycomatrix(image // 8, [1], np.arange(4) * np.pi / 4, 32, symmetric=True)


def _maps(name: str, peers: tuple[Peer, ...] = (), **options: Any) -> Case:
    return Case(
        f"glcm_maps, {name}",
        lambda a: texture.glcm_maps(a, **options),
        peers,
        photograph,
        shape=(1024, 1024),
        tolerance=1e-4,
        check_shape=(70, 90),
    )


_ORFEO = Peer("Orfeo ToolBox", "", lambda _, a: haralick_seconds(a, 15, 32), 100, seconds=True)

CASES = [
    _maps("8 features, one offset", (_ORFEO,), features=_ORFEO_FEATURES, offsets=[(0, 1)], range=(0, 255)),
    _maps("5 features, 4 offsets"),
    _maps("22 features, one offset", features=None, offsets=[(0, 1)]),
    Case(
        "glcm, uint8",
        lambda a: texture.glcm(a, range=(0, 256)),
        [Peer("scikit-image", "skimage.feature", _matrices)],
        lambda shape: photograph(shape, np.uint8),
        tolerance=0,
    ),
    Case("local_moments", texture.local_moments, [], photograph, (2048, 2048), 1e-4),
    Case("laws_energy", texture.laws_energy, [], photograph, (2048, 2048), 1e-4),
]
