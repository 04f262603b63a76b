"""Cases for the fuzzy detectors of `gv.edges`."""

from .. import edges
from .case import Case, Peer, photograph

_CANNY = Peer("scikit-image Canny", "skimage.feature", lambda feature, a: feature.canny(a, 1.2, 10, 20))

CASES = [Case("fuzzy", edges.fuzzy, [_CANNY], photograph, (1024, 1024), 1e-3)]
