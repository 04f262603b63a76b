import operator
import pickle

import numpy as np
import pytest

import gpuvision as gv

DTYPES = ["?", "u1", "i1", "u2", "i2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.gt, operator.ge]


def extremes(dtype, rng, shape=(7, 41)):
    """Small values, and the ends of the dtype's range."""
    dtype = np.dtype(dtype)
    values = (rng.integers(-3, 4, shape) / (2 if dtype.kind == "f" else 1)).astype(
        int if dtype.kind != "f" else dtype
    )
    values = values.astype(dtype)
    if dtype.kind != "b":
        info = np.finfo(dtype) if dtype.kind == "f" else np.iinfo(dtype)
        values.flat[[5, 50, 51]] = info.min, info.max, info.max - 1
    return values


def assert_equal(result, expected):
    np.testing.assert_array_equal(np.asarray(result), expected, strict=True)


def test_round_trip_is_a_copy_both_ways(device):
    values = np.arange(6, dtype=">u2").reshape(2, 3).T
    x = gv.asarray(values)
    expected, values[...], x.numpy()[...] = values.astype("u2"), 0, 0
    assert (x.shape, x.ndim, x.size, x.device) == ((3, 2), 2, 6, device)
    assert_equal(x, expected)
    assert_equal(x.to("numpy"), expected)
    assert_equal(pickle.loads(pickle.dumps(x.to("numpy"))), expected)
    assert x.to(device) is x


@pytest.mark.parametrize("op", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
@pytest.mark.parametrize("shape", [(), (1, 1, 1, 1, 1), (35,), (2, 1, 9, 1), (2, 3, 9, 35)])
def test_arithmetic_is_float32_and_broadcasts(device, rng, op, shape):
    a, b = rng.integers(1, 200, (2, 3, 9, 35), np.uint8), rng.uniform(0.5, 3, shape)
    for result, expected in [
        (op(gv.asarray(a), b), op(a, b)),
        (op(b / 3, gv.asarray(a / 50)), op(b / 3, a / 50)),
        (op(gv.asarray(a), 2), op(a, 2.0)),
        (op(gv.asarray(a), 0.5), op(a, 0.5)),
    ]:
        assert (type(result), result.dtype, result.shape) == (gv.Array, np.float32, expected.shape)
        np.testing.assert_allclose(result.numpy(), expected, rtol=2e-6, atol=1e-6)


def test_spectra(device, rng):
    z, real = rng.normal(size=(5, 9)) + 1j * rng.normal(size=(5, 9)), rng.uniform(1, 2, 9)

    def formula(z):
        return abs((z * real - 2j) / (z + 5) - -z)

    np.testing.assert_allclose(formula(gv.asarray(z)).numpy(), formula(z), rtol=1e-5)
    assert_equal(gv.asarray(real).astype(np.complex64), real.astype(np.complex64))


@pytest.mark.parametrize("dtype", DTYPES)
def test_comparisons_are_exact(device, rng, dtype):
    a = extremes(dtype, rng)
    if a.dtype.kind == "f":
        a.flat[:4] = np.nan, np.inf, -0.0, 0.1
    scalars = [0, 1, -1, 0.1, np.nan, np.float64(0.1), np.float64(1 + 1e-12), np.float64(1 - 1e-12)]
    for other in [*scalars, np.roll(a, 1), extremes("i2", rng)]:
        for op in COMPARISONS:
            assert_equal(op(gv.asarray(a), other), op(a, other))


@pytest.mark.parametrize("dtype", ["?", "u1", "i4", "u8"])
def test_bitwise(device, rng, dtype):
    a, b = extremes(dtype, rng), extremes(dtype, rng)
    assert_equal((gv.asarray(a) & b) | (True ^ ~gv.asarray(b)), (a & b) | (True ^ ~b))


@pytest.mark.parametrize("dtype", DTYPES)
def test_astype(device, rng, dtype):
    values = rng.uniform(0, 127, (3, 50))
    for source in (values, values.astype(np.uint8), values.astype(np.int64)):
        assert_equal(gv.asarray(source).astype(dtype), source.astype(dtype))


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("axis", [None, 0, -1, (0, 2)])
def test_reductions(device, rng, dtype, axis):
    a = extremes(dtype, rng, (3, 110, 211))
    assert_equal(gv.asarray(a).min(axis), a.min(axis))
    assert_equal(np.max(gv.asarray(a), axis), a.max(axis))
    if a.dtype.kind != "f":
        assert_equal(gv.asarray(a).sum(axis), a.sum(axis))
    a = rng.uniform(0, 100, a.shape).astype(dtype)
    np.testing.assert_allclose(np.asarray(gv.asarray(a).mean(axis)), a.mean(axis, float), rtol=1e-6)


@pytest.mark.parametrize("name", ["min", "max", "sum", "mean"])
def test_reductions_show_nan_and_infinity(device, name):
    for special in (np.nan, -np.nan, np.inf, -np.inf):
        a = np.float32([1, special, 3])
        assert_equal(getattr(gv.asarray(a), name)(), getattr(a, name)())


def test_mistakes(device):
    x = gv.asarray(np.ones((2, 3)))
    with pytest.raises(ValueError, match="broadcast"):
        x + np.ones(4)
    with pytest.raises(TypeError, match="bool or integer"):
        operator.invert(x)
    with pytest.raises(ValueError, match="neither true nor false"):
        bool(x > 0)
    with pytest.raises(TypeError, match="unsupported operand"):
        x + None
