// What regularisation adds to |H|² at one frequency: the host's `Penalty`, whose table has four numbers a
// plane. `ell` is the spectrum of the 5-point Laplacian, the sum of an entry for the row and one for the
// column.

INLINE vfloat doubt_at(GLOBAL const float *penalty, vfloat ell) {
    return penalty[2] * ell / (ell + penalty[3]);
}

INLINE vfloat penalty_at(GLOBAL const float *penalty, vfloat ell) {
    vfloat power = ell > 0.0f ? vexp2(penalty[1] * vlog2(ell)) : splat(0.0f);
    return penalty[0] * power + doubt_at(penalty, ell);
}
