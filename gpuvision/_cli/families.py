"""The commands that run a family's functions on files. Methods and options come from the library itself."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from . import endings
from .methods import Method, public_functions, takes_an_image

_NOT_ON_ONE_IMAGE = ("train_fuzzy",)


@dataclass(frozen=True)
class Family:
    """
    Attributes
    ----------
    defaults
        Without --method, the first of these that takes all the options given.
    shapes
        The package whose functions a spec such as ``disk:3`` names.
    suffix
        Of results in a folder, unless the input's format holds any array.
    keeps_values
        Whether a result can be a picture in the input's own values.
    ending
        Turns what a function returns into what is written.
    """

    name: str
    packages: tuple[str, ...]
    defaults: tuple[str, ...]
    examples: tuple[str, ...]
    remark: str = ""
    shapes: str = "psf"
    suffix: str = ".png"
    keeps_values: bool = False
    ending: endings.Ending | None = None

    @cached_property
    def methods(self) -> dict[str, Method]:
        return {
            name: Method(name, function)
            for package in self.packages
            for name, function in public_functions(package).items()
            if takes_an_image(function) and name not in _NOT_ON_ONE_IMAGE
        }


_ALL = (
    Family(
        "filter",
        ("filters", "fourier"),
        ("gaussian", "convolve"),
        (
            "photo.jpg -o smooth.png --sigma 2",
            "photo.jpg -o sharp.tif --kernel kernel.csv",
            "scans -o clean --method median --size 5",
        ),
        keeps_values=True,
    ),
    Family(
        "edges",
        ("edges",),
        ("canny",),
        (
            "photo.jpg -o edges.png",
            "photo.jpg -o edges.png --method shen_castan --high 20",
            "'scans/*.tif' -o slopes --method gradient --operator scharr",
        ),
    ),
    Family(
        "restore",
        ("restoration",),
        ("wiener",),
        (
            "photo.jpg -o sharp.png --psf motion:15,30",
            "photo.jpg -o sharp.tif --method richardson_lucy --psf gaussian:1.5 --iterations 20",
            "scans --method estimate_noise",
        ),
        keeps_values=True,
    ),
    Family(
        "texture",
        ("texture",),
        ("glcm_maps",),
        (
            "photo.jpg -o maps.tif --features contrast,entropy --window 21",
            "scene.tif -o maps.tif --memory 2GB",
            "photo.jpg -o laws.png --method laws_energy",
        ),
        suffix=".tif",
    ),
    Family(
        "relax",
        ("relaxation",),
        ("reinforce_edges",),
        (
            "photo.jpg -o edges.png --iterations 5",
            "photo.jpg -o curves.png --method enhance_curves --no-dark",
            "photo.jpg -o lines.tif --method detect_lines:nonlinear",
        ),
    ),
    Family(
        "threshold",
        ("threshold",),
        ("otsu",),
        (
            "photo.jpg -o light.png",
            "scans -o pages --method document",
            "photo.jpg --method compare",
        ),
        remark="The output is white where the image is above the threshold, so ink stays black. A global "
        "threshold is printed too, and needs no -o. multi_otsu writes the number of each pixel's class.",
        ending=endings.apply_threshold,
    ),
    Family(
        "morph",
        ("morphology",),
        ("opening",),
        (
            "photo.jpg -o opened.png --footprint disk:3",
            "page.png -o strokes.png --method thin:zhang_suen --invert",
            "page.png -o labels.tif --method label --invert",
        ),
        shapes="morphology",
        keeps_values=True,
    ),
    Family(
        "color",
        ("color",),
        ("to_gray",),
        ("photo.jpg -o lab.tif --method to_lab", "photo.jpg -o poster.png --method quantize --colors 8"),
        ending=endings.apply_palette,
    ),
)
FAMILIES = {family.name: family for family in _ALL}
