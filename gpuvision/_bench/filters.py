"""Cases for `gv.filters`."""

from .. import filters
from .case import Case, Peer, photograph


def _gaussian(sigma: int) -> Case:
    size = (8 * sigma + 1,) * 2
    peers = [
        Peer(
            "OpenCV",
            "cv2",
            lambda cv2, a: cv2.GaussianBlur(a, size, sigma, borderType=cv2.BORDER_REFLECT),
            1.2,
        ),
        Peer("CuPy", "cupyx.scipy.ndimage", lambda ndimage, a: ndimage.gaussian_filter(a, sigma)),
    ]
    return Case(f"gaussian, σ {sigma}", lambda a: filters.gaussian(a, sigma), peers, photograph)


CASES = [_gaussian(2), _gaussian(8)]
