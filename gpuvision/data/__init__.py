"""Generated scenes, with their ground truth. The same arguments give the same scene."""

from ._curves import curves, ring
from ._harbor import harbor
from ._mosaic import texture_mosaic
from ._page import page
from ._scene import Scene
from ._steps import chessboard, disk, step

__all__ = ["Scene", "chessboard", "curves", "disk", "harbor", "page", "ring", "step", "texture_mosaic"]
