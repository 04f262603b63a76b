// Finds ridges one pixel thick, by looking along the row or the column, whichever is nearer to the normal.

// Whether the size peaks between a quarter pixel behind and three quarters ahead, so that a peak between two
// pixels goes to the one behind. `m` holds five pixels along the axis; a rise below `tie` is level.
INLINE vint peaks_along(const vfloat *m, vfloat along, vfloat across, vfloat tie, float overlap) {
    vint forward = along > 0.0f;
    vfloat behind = forward ? m[1] : m[3], ahead = forward ? m[3] : m[1], beyond = forward ? m[4] : m[0];
    vfloat rise = ahead - m[2];
    return vabs(along) >= overlap * vabs(across) && 3.0f * (m[2] - behind) + rise > tie &&
           3.0f * rise + (beyond - ahead) <= tie;
}

// With `overlap` below 1, normals near a diagonal try both axes, which closes gaps at corners.
INLINE vint on_ridge(const vfloat *row, const vfloat *column, vfloat right, vfloat up, vfloat tie,
                     float overlap) {
    return peaks_along(row, right, up, tie, overlap) || peaks_along(column, -up, right, tie, overlap);
}
