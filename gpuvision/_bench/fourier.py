"""Cases for `gv.fourier`."""

from typing import Any

from .. import fourier
from .case import Case, Peer, photograph


def _both_ways(fft: Any, image: Any, **options: Any) -> Any:
    return fft.irfft2(fft.rfft2(image, **options), image.shape, **options)


def _transform(shape: tuple[int, int]) -> Case:
    peers = [
        Peer("SciPy", "scipy.fft", lambda fft, a: _both_ways(fft, a, workers=-1), 1.5),
        Peer("CuPy", "cupy.fft", _both_ways),
    ]
    return Case(
        f"rfft2 + irfft2, {shape[0]}×{shape[1]}", lambda a: _both_ways(fourier, a), peers, photograph, shape
    )


def _butterworth(filters: Any, image: Any) -> Any:
    return filters.butterworth(image, 0.05, high_pass=False)


CASES = [
    _transform((4096, 4096)),
    _transform((3000, 4000)),
    Case(
        "lowpass, Butterworth",
        lambda a: fourier.lowpass(a, 0.05, mode="wrap"),
        [
            Peer("scikit-image", "skimage.filters", _butterworth),
            Peer("cuCIM", "cucim.skimage.filters", _butterworth),
        ],
        photograph,
    ),
]
