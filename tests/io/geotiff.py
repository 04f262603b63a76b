"""A small GeoTIFF writer for the tests."""

import tifffile


def write_geotiff(path, image, *, nodata=None, point=False, tags=(), **settings):
    """Pixels of 30 m in UTM zone 33 north, from the corner (500000, 4000000)."""
    keys = (1, 1, 0, 4, 1024, 0, 1, 1, 1025, 0, 1, 1 + point, 1026, 34737, 8, 0, 3072, 0, 1, 32633)
    tags = [
        (33550, "d", 3, (30, 30, 0)),
        (33922, "d", 6, (0, 0, 0, 500_000, 4_000_000, 0)),
        (34735, "H", len(keys), keys),
        (34737, "s", 0, " UTM 33|"),
        *([] if nodata is None else [(42113, "s", 0, str(nodata))]),
        *tags,
    ]
    tifffile.imwrite(path, image, extratags=tags, metadata=None, **settings)
    return path


def geotags(path):
    with tifffile.TiffFile(path) as tiff:
        return {tag.code: tag.astuple()[3] for tag in tiff.pages[0].tags if 33000 < tag.code < 35000}
