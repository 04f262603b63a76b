import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage.feature import graycomatrix, graycoprops

import gpuvision as gv
from tests.strategies import images

IBSI_NAMES = {
    "max_probability": "joint_max",
    "mean": "joint_avg",
    "variance": "joint_var",
    "entropy": "joint_entr",
    "difference_variance": "diff_var",
    "difference_entropy": "diff_entr",
    "sum_average": "sum_avg",
    "sum_variance": "sum_var",
    "sum_entropy": "sum_entr",
    "asm": "energy",
    "contrast": "contrast",
    "dissimilarity": "dissimilarity",
    "inverse_difference": "inv_diff",
    "homogeneity": "inv_diff_mom",
    "correlation": "corr",
    "autocorrelation": "auto_corr",
    "cluster_tendency": "clust_tend",
    "cluster_shade": "clust_shade",
    "cluster_prominence": "clust_prom",
    "imc1": "info_corr1",
    "imc2": "info_corr2",
}


@given(
    images(max_side=40), st.lists(st.tuples(*[st.integers(-5, 5)] * 2).filter(any), min_size=1, max_size=3)
)
def test_counts_equal_scikit_image(device, image, offsets):
    for levels, symmetric in ((8, True), (256, False)):
        counts = gv.texture.glcm(image, offsets, levels=levels, range=(0, 256), symmetric=symmetric)
        quantized = image.astype(np.uint8) // (256 // levels)
        for (dy, dx), matrix in zip(offsets, counts, strict=True):
            expected = graycomatrix(quantized, [np.hypot(dy, dx)], [np.arctan2(dy, dx)], levels, symmetric)
            np.testing.assert_array_equal(matrix, expected[..., 0, 0])


@pytest.mark.parametrize("symmetric", [True, False])
def test_features_equal_scikit_image(rng, symmetric):
    image = rng.integers(0, 6, (20, 30)).cumsum(1) % 16
    counts = gv.texture.glcm(image, levels=16, range=(0, 16), symmetric=symmetric)
    ours = gv.texture.glcm_features(counts)
    ours |= {"ASM": ours["asm"], "std": np.sqrt(ours["variance"]), "entropy": ours["entropy"] * np.log(2)}
    shared = "contrast dissimilarity homogeneity ASM energy correlation mean variance std entropy"
    for name in shared.split():
        np.testing.assert_allclose(
            ours[name], graycoprops(counts.transpose(1, 2, 0)[..., None], name)[:, 0], 1e-6
        )


@pytest.mark.parametrize(("aggregation", "combine"), [("2D_avg", "mean"), ("2D_comb", "merge")])
def test_ibsi_phantom_from_matrices_and_from_maps(device, public_data, aggregation, combine):
    phantom, mask = (np.load(public_data / "ibsi" / f"{name}.npy") for name in ("phantom", "mask"))
    with open(public_data / "ibsi" / "glcm_reference.csv") as file:
        consensus = {row[0]: float(row[2]) for row in csv.reader(file) if row[1] == aggregation}
    options = {"levels": 7, "range": (0, 7), "mask": mask, "channel_axis": None}
    counts = gv.texture.glcm(phantom, **options)
    whole = gv.texture.glcm_features(counts.sum(1) if combine == "merge" else counts)
    maps = gv.texture.glcm_maps(phantom, 9, features=None, combine=combine, **options)  # holds a whole slice
    for name, theirs in IBSI_NAMES.items():
        assert float(f"{whole[name].mean():.3g}") == consensus[theirs], name
        assert float(f"{maps[name].mean():.3g}") == consensus[theirs], name


def test_offsets_point_down_and_right(device):
    image = np.zeros((3, 3))
    image[0, 0] = 2
    (counts,) = gv.texture.glcm(image, [(-1, 0)], levels=3, symmetric=False)
    assert counts.tolist() == [[5, 0, 1], [0, 0, 0], [0, 0, 0]]


def test_mask_nan_and_masked_array_mean_the_same(device, rng):
    image, mask = rng.random((2, 9, 30)), rng.random((2, 9, 30)) > 0.3
    counts = gv.texture.glcm(np.where(mask, image, 1e9), [(0, 1)], mask=mask)
    assert counts.sum((1, 2, 3)).tolist() == (2 * (mask[..., 1:] & mask[..., :-1]).sum((1, 2))).tolist()
    np.testing.assert_array_equal(gv.texture.glcm(np.where(mask, image, np.nan), [(0, 1)]), counts)
    np.testing.assert_array_equal(gv.texture.glcm(np.ma.array(image, mask=~mask), [(0, 1)]), counts)


def test_bands_leave_no_pair_out(device, rng):
    image = rng.integers(0, 4, (500, 600), np.uint8)
    counts = gv.texture.glcm(image, [(2, 0), (0, -900), (400, 0)], levels=4, range=(0, 4), symmetric=False)
    for dy, matrix in zip((2, 400), counts[::2], strict=True):
        np.testing.assert_array_equal(matrix.ravel(), np.bincount((4 * image[:-dy] + image[dy:]).ravel()))
    assert not counts[1].any()


@pytest.mark.slow
def test_4096_levels(device):
    counts = gv.texture.glcm([[4095, 4094, 4095]], [(0, 1)], levels=4096, range=(0, 4096), symmetric=False)
    assert np.argwhere(counts[0]).tolist() == [[4094, 4095], [4095, 4094]]
    features = gv.texture.glcm_features(counts[0])
    assert (features["correlation"], features["mean"], features["cluster_prominence"]) == (-1, 4094.5, 0)


@pytest.mark.parametrize("valid", [0, 1])
def test_no_pair_gives_nan(device, valid):
    image = np.full((5, 6), np.nan)
    image[2, 2 : 2 + valid] = 3
    assert np.isnan(list(gv.texture.glcm_features(gv.texture.glcm(image)).values())).all()


def test_a_flat_image_has_a_correlation_of_one(device):
    features = gv.texture.glcm_features(gv.texture.glcm(np.full((4, 5), 7), range=(0, 9)))
    assert [features[name].tolist() for name in ("correlation", "entropy", "imc1")] == [
        [1] * 4,
        [0] * 4,
        [0] * 4,
    ]


def test_features_take_probabilities_and_keep_the_kind_of_array(device, rng):
    counts = gv.texture.glcm(gv.asarray(rng.random((8, 9))), levels=4)
    features, expected = gv.texture.glcm_features(counts), gv.texture.glcm_features(counts.numpy() / 17)
    assert len(features) == 22
    for name, values in features.items():
        assert values.device is device
        np.testing.assert_allclose(values.numpy(), expected[name], 1e-6, 1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gv.texture.glcm(np.ones((5, 5)), levels=4097), "levels.*4096.*4097"),
        (lambda: gv.texture.glcm(np.ones((9, 5, 5)), levels=4096), "limit"),
        (lambda: gv.texture.glcm(np.ones((5, 5)), [(0, 0)]), r"\(0, 0\)"),
        (lambda: gv.texture.glcm_features(np.ones((8, 8, 1, 4))), r"counts.*\(8, 8, 1, 4\)"),
        (lambda: gv.texture.glcm_features(-np.ones((8, 8))), "negative"),
        (lambda: gv.texture.glcm_features(np.ones((8, 8)), "std"), "'std'"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
