// One step of relaxation: each candidate follows the field of its neighbours' directions both ways, and is
// judged again by the probability that it meets. Scalar on a CPU too, since each walks its own path.

#define STEPS 12
#define NEAR_STEPS 3
#define STRIDE 2.0f

KERNEL void weigh_support(GRID, GLOBAL const float *RESTRICT probabilities,
                          GLOBAL const float *RESTRICT arrows, GLOBAL const float *RESTRICT field,
                          GLOBAL const float *RESTRICT crowding, GLOBAL const float *RESTRICT w,
                          GLOBAL float *RESTRICT dst, int height, int width) {
    i64 plane = (i64)height * width, first = GROUP_Z * plane;
    arrows += 2 * first;
    field += 2 * first;
    FOR_PIXELS (x, width) {
        i64 at = (i64)GROUP_Y * width + x;
        float p = probabilities[first + at], right, up;
        if (p == 0.0f) {
            dst[first + at] = 0.0f;
            continue;
        }
        normal_of(arrows[at] / p, arrows[plane + at] / p, &right, &up);
        // Both ways in one loop, since each step has to wait for the one before.
        float tx[2] = {-up, up}, ty[2] = {right, -right}, dx[2] = {0.0f, 0.0f}, dy[2] = {0.0f, 0.0f};
        float near[2] = {0.0f, 0.0f}, far[2] = {0.0f, 0.0f};
        NO_UNROLL for (int step = 0; step < STEPS; ++step) {
            UNROLL for (int i = 0; i < 2; ++i) {
                dx[i] += STRIDE * tx[i];
                dy[i] += STRIDE * ty[i];
                Point here = point_at(GROUP_Y, x, -dy[i], dx[i], height, width);
                float cosine = sample(field, here), sine = sample(field + plane, here);
                float pull_x = -(cosine * tx[i] + sine * ty[i]), pull_y = cosine * ty[i] - sine * tx[i];
                float support = pull_x * tx[i] + pull_y * ty[i], inertia = norm_of(cosine, sine) + 0.01f;
                support = support > 0.0f ? support : 0.0f;
                near[i] += step < NEAR_STEPS ? support : 0.0f;
                far[i] += step < NEAR_STEPS ? 0.0f : support;
                pull_x += inertia * tx[i];
                pull_y += inertia * ty[i];
                float scale = 1.0f / norm_of(pull_x, pull_y);
                tx[i] = scale * pull_x;
                ty[i] = scale * pull_y;
            }
        }
        dst[first + at] =
            logistic(w[0] + w[1] * log(p / (1.0f - p)) +
                     w[2] * log((near[0] > near[1] ? near[0] : near[1]) / NEAR_STEPS + 0.01f) +
                     w[3] * log((far[0] > far[1] ? far[0] : far[1]) / (STEPS - NEAR_STEPS) + 0.01f) +
                     w[4] * crowding[GROUP_Z]);
    }
}
