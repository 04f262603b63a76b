"""Writing a picture, or several maps, to a file."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._core import checks
from .._core.axes import find_channels
from .._core.dispatch import ChannelAxis
from .._core.kinds import Image, operand
from ._atomic import replacing
from ._blocks import is_lazy
from ._formats import checked_path, open_header
from ._lazy import rows_axis
from ._source import Path, Source
from ._targets import check_layout, fitted, target_of, with_nan, with_nodata


def _array(image: Image) -> Any:
    """A NumPy array, perhaps masked, or a Dask array."""
    found = operand(image, complex_too=True)
    if len(found.shape) < 2 or 0 in found.shape:
        raise ValueError(
            f"image must have rows and columns, none of them empty, but its shape is {found.shape}"
        )
    array = image if found.lazy or isinstance(image, np.ma.MaskedArray) else found.numpy()
    return array if array.dtype.isnative else array.astype(found.dtype)


def _stacked(maps: Mapping[str, Image]) -> Any:
    arrays = [with_nan(_array(each)) for each in maps.values()]
    if len(shapes := {each.shape for each in arrays}) != 1:
        raise ValueError(f"the maps for one file must have one shape, not {sorted(shapes)}")
    if len(arrays) == 1:
        return arrays[0]
    stack: Any = np.stack(arrays)
    return stack.rechunk({0: -1}) if is_lazy(stack) else stack


def _geotags(like: Source, size: tuple[int, ...], step: int) -> list[tuple[Any, ...]]:
    if not like.info.georeferenced:
        return []
    expected = tuple(-(-n // step) for n in like.info.shape[rows_axis(like) :][:2])
    if size != expected:
        raise ValueError(
            f"the georeferencing of {like.path} fits an image of size {expected}, not {size}; "
            "if the image holds every n-th pixel, pass step=n"
        )
    return like.georeference.extra_tags(step)  # type: ignore[attr-defined]


def _write_picture(path: str, draft: str, image: Any, dpi: tuple[float, float] | None) -> None:
    format = target_of(path).format
    picture = fitted(path, np.asarray(with_nan(image)))
    with open(draft, "wb") as file:
        if format == "PNG":
            from ._png import write_png

            write_png(file, picture, dpi)
        elif format == "PNM":
            from ._pnm import write_pnm

            write_pnm(file, picture)
        else:
            from ._pillow import write_pillow

            write_pillow(file, picture, format, dpi)


def write(
    path: Path,
    image: Image | Mapping[str, Image],
    *,
    like: Path | None = None,
    step: int = 1,
    channel_axis: ChannelAxis = "auto",
) -> None:
    """Write an image in the format that the suffix names. The file appears complete or not at all.

    Values are never scaled or clipped. TIFF, NPY and Zarr hold any array. The other formats take an image
    only if one of their types holds each of its values, and otherwise raise an error. True is white. A Dask
    array is computed and written chunk by chunk to TIFF, NPY and Zarr.

    Parameters
    ----------
    image : array, or dict of arrays
        Axes in front become the pages of a TIFF. Masked pixels get a no-data value there, and NaN in NPY and
        Zarr. The maps of a dict are stacked under their names: as bands in a GeoTIFF, otherwise in front.
    like : path, optional
        The file that the image was made from. Its georeferencing and resolution are kept.
    step : int
        Says that the image holds every `step`-th pixel of `like`, as `texture.glcm_maps` can give it.
    channel_axis : int, "auto" or None
        Under ``"auto"``, a last axis of up to 4 is channels, and so is one as long as that of `like`.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "half.png"
    >>> gv.io.write(path, np.full((2, 2), 0.5))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ValueError: cannot write a float64 image with values from 0.5 to 0.5 to ...half.png without loss: ...
    >>> gv.io.write(path.with_suffix(".tif"), np.full((2, 2), 0.5))
    """
    path, step = checked_path(path), checks.integer("step", step, 1, 2**31)
    target = target_of(path)
    model = None if like is None else open_header(checked_path(like, "like"))
    names = tuple(map(str, image)) if isinstance(image, Mapping) else ()
    array = _stacked(image) if isinstance(image, Mapping) else _array(image)
    if target.format != "NPY":
        array, channels = _channels_last(array, len(names) > 1, channel_axis, model)
    dpi = model.info.dpi if model else None
    dpi = dpi and (dpi[0] / step, dpi[1] / step)
    if target.dtypes:
        check_layout(path, array.shape, channels)
    if model and model.info.georeferenced and target.format != "TIFF":
        warnings.warn(f"{path} does not keep the georeferencing of {model.path}; use .tif", stacklevel=2)
    with replacing(path, folder=target.format == "Zarr") as draft:
        if target.format == "TIFF":
            _write_tiff(draft, array, channels, names, model, step, dpi)
        elif target.format == "Zarr":
            from ._zarr import write_zarr

            write_zarr(draft, with_nan(array), channels, names)
        elif target.format == "NPY":
            from ._npy import write_npy

            with open(draft, "wb") as file:
                write_npy(file, with_nan(array))
        else:
            _write_picture(path, draft, array, dpi)


def _channels_last(array: Any, stacked: bool, channel_axis: Any, model: Source | None) -> tuple[Any, bool]:
    """The array with its channels at the end, and whether it has any. A single one is dropped."""
    shape = array.shape[stacked:]
    if model and channel_axis == "auto" and shape == model.info.shape:
        channel_axis = model.info.channel_axis
    if (axis := find_channels(shape, channel_axis)) is None:
        return array, False
    array = np.moveaxis(array, axis + stacked, -1)
    return (array, True) if array.shape[-1] > 1 else (array[..., 0], False)


def _write_tiff(
    draft: str,
    array: Any,
    channels: bool,
    names: tuple[str, ...],
    model: Source | None,
    step: int,
    dpi: tuple[float, float] | None,
) -> None:
    from ._tiff_writer import write_tiff

    tags = _geotags(model, array.shape[array.ndim - 2 - channels :][:2], step) if model else []
    array, nodata = with_nodata(array, model.info.nodata if model else None)
    bands = bool(tags) and array.ndim == 3 and not channels and len(array) > 1
    bands = bands and model is not None and model.info.pages == 1
    alpha = channels and array.shape[-1] == 4
    if channels and model and model.info.channel_axis == -1 and model.info.shape[-1] == array.shape[-1]:
        alpha = model.info.alpha  # the fourth band of a satellite scene is no opacity
    write_tiff(
        draft,
        array,
        channels=channels,
        bands=bands,
        alpha=alpha,
        names=names,
        nodata=nodata,
        dpi=dpi,
        tags=tags,
    )
