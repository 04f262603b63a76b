"""Each global method's criterion, written from its definition on the pixels. Larger is better."""

import numpy as np


def _shannon(u):
    u = np.clip(u, 1e-300, 1 - 1e-16)
    return -u * np.log(u) - (1 - u) * np.log(1 - u)


def _shares(pixels, total):
    return np.unique(pixels, return_counts=True)[1] / total


def _entropy(p):
    return -np.sum(p * np.log(p))


def _memberships(dark, light):
    distances = np.concatenate([np.abs(side - side.mean()) for side in (dark, light)])
    return 1 / (1 + distances / (light.max() - dark.min()))


def otsu(dark, light):
    return -(dark.var() * dark.size + light.var() * light.size)


def pun(dark, light):
    shares = [_shares(side, dark.size + light.size) for side in (dark, light)]
    total = _entropy(np.concatenate(shares))
    return sum(_entropy(p) / total * np.log(p.sum()) / np.log(p.max()) for p in shares)


def kapur(dark, light):
    return sum(_entropy(_shares(side, side.size)) for side in (dark, light))


def johannsen(dark, light):
    total = dark.size + light.size
    own = np.sum(dark == dark.max()) / total
    others = np.sum(dark < dark.max()) / total, light.size / total
    if others[0] == 0:
        return -np.inf
    return -sum(np.log(own + rest) + _entropy(np.array([own, rest])) / (own + rest) for rest in others)


def huang(dark, light):
    return -_shannon(_memberships(dark, light)).mean()


def yager(dark, light):
    u = _memberships(dark, light)
    return np.linalg.norm(u - (1 - u))


def minimum_error(dark, light):
    if dark.std() == 0 or light.std() == 0:
        return -np.inf
    shares = np.array([dark.size, light.size]) / (dark.size + light.size)
    return -(1 + 2 * shares @ np.log([dark.std(), light.std()]) - 2 * shares @ np.log(shares))


def cluster(dark, light):
    overall = np.concatenate([dark, light]).mean()
    within = -otsu(dark, light) / (dark.size + light.size)
    apart = (dark.mean() - overall) ** 2 + (light.mean() - overall) ** 2
    return -(within + apart) / (dark.mean() - light.mean()) ** 2


ALL = (otsu, pun, kapur, johannsen, huang, yager, minimum_error, cluster)


def search(criterion, pixels):
    pixels = np.ravel(pixels).astype(float)
    return max(np.unique(pixels)[:-1], key=lambda t: criterion(pixels[pixels <= t], pixels[pixels > t]))
