"""Cases for `gv.threshold`."""

import numpy as np

from .. import threshold
from .case import Case, picture


def _page() -> np.ndarray:
    y, x = np.indices((23, 37))
    return picture(23, 37) / 8 + 200 - 150 * ((x + y // 2) % 13 < 3) * (y > 4) * (x < 24)


def _holed(image: np.ndarray) -> np.ndarray:
    holed = image.astype(np.float32)
    holed[..., 3:6, 7] = np.nan
    return holed


CASES = [
    Case("global thresholds", lambda: threshold.compare(_holed(picture(2, 19, 35))), 1e-6),
    Case("sauvola", lambda: threshold.sauvola(_holed(picture(2, 13, 21)), 5, mode="constant"), 1e-4),
    Case("moving_average", lambda: threshold.moving_average(picture(13, 21, dtype=np.uint8)), 1e-4),
    Case("chow_kaneko", lambda: threshold.chow_kaneko(picture(15, 21), 14), 1e-4),
    Case("edge_level", lambda: threshold.edge_level(_page()[:9], 24, sigma=0.3), 1e-4),
    Case("threshold relaxation", lambda: threshold.relaxation(_holed(picture(2, 13, 21)), 2), 1e-3),
    Case("document", lambda: threshold.document(_page()), 2e-3),
]
