"""The papers' equations as slow loops over pixels, in double precision and with angles."""

import math

import numpy as np

PAD = {"reflect": "symmetric", "constant": "constant", "nearest": "edge", "mirror": "reflect", "wrap": "wrap"}


def reinforcement_step(probability, direction, weights, inertia, mode="reflect"):
    """Schachter et al., equations 2 to 11 and the direction update."""
    c1, c2, c3, c4 = weights
    p = np.pad(np.asarray(probability, float), 2, PAD[mode])
    theta = np.pad(np.radians(np.asarray(direction, float)), 2, PAD[mode])
    new_p, new_theta = np.empty((2, *np.shape(probability)))
    for row, column in np.ndindex(new_p.shape):
        y, x = row + 2, column + 2
        alpha, q, q_bar = theta[y, x] + math.pi / 2, 0, 0
        delta_x, delta_y = (inertia * p[y, x] * f(theta[y, x]) for f in (math.cos, math.sin))
        for v, u in np.ndindex(5, 5):
            if (v, u) == (2, 2):
                continue
            other, angle = p[row + v, column + u], theta[row + v, column + u]
            beta, gamma, d = angle + math.pi / 2, math.atan2(2 - v, u - 2), max(abs(v - 2), abs(u - 2))
            r_ee = math.cos(alpha - gamma) * math.cos(beta - gamma) / 2**d
            r_en = min(0, -math.cos(2 * alpha - 2 * gamma) / 2**d)
            r_ne = (1 - math.cos(2 * beta - 2 * gamma)) / 2 ** (d + 1)
            q += c1 * other * r_ee + c2 * (1 - other) * r_en
            q_bar += c3 * other * r_ne + c4 * (1 - other) / 2**d
            delta_x += other * r_ee * math.cos(angle)
            delta_y += other * r_ee * math.sin(angle)
        edge = p[y, x] * (1 + q / (abs(q) + abs(q_bar)))
        no_edge = (1 - p[y, x]) * (1 + q_bar / (abs(q) + abs(q_bar)))
        new_p[row, column] = edge / (edge + no_edge)
        new_theta[row, column] = math.degrees(math.atan2(delta_y, delta_x))
    return new_p, new_theta


def relaxation_step(p, r, gain=1, freeze=None, mode="reflect", cval=0):
    """Peleg and Rosenfeld, equations 2 and 3, and the freeze rule of section III."""
    k = len(r)
    options = {"constant_values": cval} if mode == "constant" else {}
    around = np.pad(np.asarray(p, float), [(0, 0), (k // 2,) * 2, (k // 2,) * 2], PAD[mode], **options)
    new = np.empty(p.shape)
    for y, x in np.ndindex(p.shape[1:]):
        q = sum(r[i, j] @ around[:, y + i, x + j] for i, j in np.ndindex(k, k)) / k**2
        share = p[:, y, x] * np.maximum(1 + gain * q, 0)
        new[:, y, x] = share / share.sum() if share.any() else p[:, y, x]
        if freeze is not None and p[q.argmax(), y, x] > freeze:
            new[:, y, x] = np.arange(len(p)) == q.argmax()
    return new


def coefficients(p, method, k):
    """Peleg and Rosenfeld, equations 4, 5 and 12."""
    p, (labels, height, width) = np.asarray(p, float), p.shape
    mean, deviation, r = p.mean((1, 2)), p.std((1, 2)), np.zeros((k, k, labels, labels))
    for i, j in np.ndindex(k, k):
        pairs = [
            (p[:, y, x], p[:, y + i - k // 2, x + j - k // 2])
            for y, x in np.ndindex(height, width)
            if 0 <= y + i - k // 2 < height and 0 <= x + j - k // 2 < width
        ]
        if pairs and method == "mutual_information":
            joint = np.mean([np.outer(a, b) for a, b in pairs], 0)
            r[i, j] = np.log(joint / np.outer(mean, mean)).clip(-5, 5) / 5
        elif pairs:
            covariance = np.mean([np.outer(a - mean, b - mean) for a, b in pairs], 0)
            weight = 1 if method == "correlation" else np.outer(1 - mean, 1 - mean)
            r[i, j] = (weight * covariance / np.outer(deviation, deviation)).clip(-1, 1)
    return r


def random_probabilities(rng, labels, height, width):
    return np.moveaxis(rng.dirichlet(np.full(labels, 0.5), (height, width)), -1, 0).astype(np.float32)


def vertical_response(window, nonlinear):
    """Peleg and Rosenfeld, section III, for a light line."""
    (a, b, c), (d, e, f), (g, h, i) = window
    if nonlinear and not (a < b > c and d < e > f and g < h > i):
        return 0
    return max(2 * (b + e + h) - (a + c + d + f + g + i), 0)
