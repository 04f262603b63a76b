// What regularisation adds to |H|² at one frequency: the host's `Penalty`. Its table holds, for each plane, a
// weight, the doubt, the knee and three powers. `ell` is the spectrum of the 5-point Laplacian, the sum of a
// share for the row, `down`, and one for the column, `across`.

#define PENALTY_FLOATS 6

INLINE vfloat doubt_at(GLOBAL const float *penalty, vfloat ell) {
    return penalty[1] * ell / (ell + penalty[2]);
}

INLINE vfloat penalty_at(GLOBAL const float *penalty, float down, vfloat across) {
    vfloat ell = down + across, twice = (across - down) / ell;
    vfloat direction = penalty[4] * twice + penalty[5] * (2.0f * twice * twice - 1.0f);
    vfloat power = vexp2(penalty[3] * vlog2(ell) + 1.44269504089f * direction);
    return ell > 0.0f ? penalty[0] * power + doubt_at(penalty, ell) : splat(0.0f);
}
