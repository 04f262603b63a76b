import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpuvision.relaxation import compatibilities
from tests.relaxation import papers

METHODS = ("mutual_information", "correlation", "weighted_correlation")


@given(
    st.integers(2, 32),
    st.sampled_from([1, 3, 5, 7]),
    st.integers(1, 19),
    st.integers(2, 19),
    st.sampled_from(METHODS),
)
def test_coefficients_are_the_papers(device, labels, size, height, width, method):
    p = papers.random_probabilities(np.random.default_rng(labels), labels, height, width)
    result = compatibilities(p, method=method, size=size)
    assert result.dtype == np.float32
    np.testing.assert_allclose(result, papers.coefficients(p, method, size), atol=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_the_opposite_offset_has_the_transposed_matrix(device, rng, method):
    p = papers.random_probabilities(rng, 4, 20, 1100)
    r = compatibilities(p, method=method, size=5)
    np.testing.assert_allclose(r[::-1, ::-1], r.swapaxes(2, 3), atol=1e-6)
    np.testing.assert_allclose(
        compatibilities(p[:, ::-1, ::-1], method=method, size=5), r[::-1, ::-1], atol=1e-5
    )


def test_offsets_are_rows_down_and_columns_right(device):
    labels = np.zeros((9, 9), int)
    labels[4, 4], labels[5, 3] = 1, 2
    r = compatibilities(labels == np.arange(3)[:, None, None])
    assert np.argwhere(r[..., 1, 2] > -1).tolist() == [[2, 0]]


def test_without_self_support_only_the_centre_changes(device, rng):
    p = papers.random_probabilities(rng, 3, 8, 9)
    expected = compatibilities(p)
    expected[1, 1] = 0
    np.testing.assert_array_equal(compatibilities(p, self_support=False), expected)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(1, 1), (70, 900)])
def test_constant_and_absent_labels_tell_nothing(device, method, shape):
    p = np.float32([0.3, 0.7, 0])[:, None, None] * np.ones(shape, np.float32)
    np.testing.assert_allclose(compatibilities(p, method=method), 0, atol=1e-5)


@pytest.mark.parametrize("options", [{"method": "cosine"}, {"size": 4}, {"size": 9}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        compatibilities(np.full((2, 4, 4), 0.5), **options)
