"""Launches the maps of the features that are window sums."""

from __future__ import annotations

from collections.abc import Mapping

from .._backends.device import Buffer
from .._core.program import Program, blocks
from ._map_request import Request

_PROGRAM = Program("texture/sums", headers=("texture/pairs.h", "texture/sum_features.h"))
_CPU_COLUMNS = 512

# Terms and features are in the order of sum_features.h.
_TERMS = "pairs s1 s2 s3 s4_high s4_low d1 d2 sd distance near_square near near_rest"
_NEEDS = {
    "contrast": "d2",
    "dissimilarity": "distance",
    "homogeneity": "near_square near_rest",
    "inverse_difference": "near",
    "difference_variance": "d2 distance",
    "mean": "s1 d1",
    "sum_average": "s1",
    "autocorrelation": "s1 s2 d2",
    "variance": "s1 s2 d1 d2 sd",
    "correlation": "s1 s2 d1 d2 sd",
    "cluster_tendency": "s1 s2",
    "sum_variance": "s1 s2",
    "cluster_shade": "s1 s2 s3",
    "cluster_prominence": "s1 s2 s3 s4_high s4_low",
}


def fill_sum_maps(codes: Buffer, request: Request, maps: Mapping[str, Buffer]) -> None:
    """Fill those of `maps` that are window sums."""
    if "unser_mean" in maps:  # the mean of both levels of a pair, which is that of a symmetric matrix
        maps = {"mean" if name == "unser_mean" else name: map_ for name, map_ in maps.items()}
        request = request._replace(symmetric=True)
    needed = {term for name in maps for term in _NEEDS.get(name, "").split()}
    if not needed:
        return
    needed -= {"d1", "sd"} if request.symmetric else set()
    needed -= {"near_rest"} if request.levels <= 32 else set()  # no weight is small enough to need it
    terms = sum(1 << _TERMS.split().index(term) for term in needed | {"pairs"})
    device, (count, *_, height, width) = codes.device, request.shape(codes.shape)
    on_cpu = device.schedule == "cpu"
    columns = blocks(_CPU_COLUMNS if on_cpu else _PROGRAM.group(device), request.step)
    across = blocks(width, columns)
    # Each band fills its first windows anew, so bands are tall, as far as every unit still gets work.
    least = blocks((1 if on_cpu else 8) * device.limits.units, across * count)
    bands = min(4 * least, max(least, height * request.step // (16 * request.window)))
    rows = blocks(height, bands)
    if not on_cpu:
        rows = min(max(rows, blocks(4 * request.window, request.step)), 1024)
    cost = 400 * len(request.offsets) * (rows + 1) * min(request.step, request.window)
    args = (*request.arguments(codes, maps, tuple(_NEEDS)), terms, rows, columns)
    _PROGRAM.launch("sum_maps", (across, blocks(height, rows), count), *args, cost=cost)
