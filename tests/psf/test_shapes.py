import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv


def moments(psf):
    """The covariance of the light about the middle element, as (x, y) with y upwards."""
    y, x = np.indices(psf.shape) - np.array(psf.shape)[:, None, None] // 2
    return np.einsum("iyx,jyx,yx->ij", [x, -y], [x, -y], psf)


@pytest.mark.parametrize(
    "psf",
    [gv.psf.gaussian((0.6, 2)), gv.psf.disk(3.3), gv.psf.motion(7.5, 112), gv.psf.motion(0), gv.psf.disk(0)],
)
def test_is_odd_centred_and_sums_to_one(psf):
    assert psf.dtype == np.float32
    assert psf.shape[0] % 2 == psf.shape[1] % 2 == 1
    assert psf.min() >= 0
    assert psf.sum() == pytest.approx(1, abs=1e-6)
    np.testing.assert_allclose(psf, psf[::-1, ::-1], atol=1e-7)


def test_gaussian_is_the_response_of_scipys_filter():
    psf = gv.psf.gaussian((1, 2))
    np.testing.assert_allclose(
        psf, ndimage.gaussian_filter(np.pad([[1.0]], ((4, 4), (8, 8))), (1, 2), mode="constant"), atol=1e-8
    )


def test_disk_is_a_finely_sampled_circle():
    at = (np.arange(7 * 200) + 0.5) / 200 - 3.5
    covered = (np.hypot(at[:, None], at) < 3.3).reshape(7, 200, 7, 200).sum((1, 3))
    np.testing.assert_allclose(gv.psf.disk(3.3), covered / covered.sum(), atol=2e-5)


@pytest.mark.parametrize("angle", [0, 17, 45, 90, 120, -30, 400])
def test_motion_has_its_length_and_angle(angle):
    variances, axes = np.linalg.eigh(moments(gv.psf.motion(40.5, angle)))
    assert np.sqrt(12 * variances[1]) == pytest.approx(40.5, rel=0.01)
    assert abs(axes[:, 1] @ [np.cos(np.radians(angle)), np.sin(np.radians(angle))]) > np.cos(np.radians(0.5))


@pytest.mark.parametrize(("shape", "name"), [("gaussian", "sigma"), ("disk", "radius"), ("motion", "length")])
@pytest.mark.parametrize("size", [-1, np.nan, 1e9])
def test_bad_sizes_are_named(shape, name, size):
    with pytest.raises(ValueError, match=name):
        getattr(gv.psf, shape)(size)
