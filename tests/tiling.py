"""Runs a function on a Dask array, to compare with its result in one piece."""

import dask
import dask.array


def tiled(function, image, chunks):
    """The computed result of `function` on `image` in chunks: an array, or a tuple or dict of them."""
    lazy = function(dask.array.from_array(image, chunks))
    assert dask.base.unpack_collections(lazy)[0], "the result is not lazy"
    return dask.compute(lazy, scheduler="synchronous")[0]
