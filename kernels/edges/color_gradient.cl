// The gradient of several channels at once. An item owns a span of a row on a CPU and one pixel on a GPU.

// From RGB to three planes: two coordinates of colour alone, and the luma.
KERNEL void color_coordinates(GRID, PIXELS(src), GLOBAL float *RESTRICT dst, int channels, int height,
                              int width, int hue) {
    i64 plane = (i64)height * width;
    FOR_VECTORS (x, width) {
        i64 from = row_start(GROUP_Z * channels, GROUP_Y, height, width) + x;
        vfloat r = pixels(src, src_type, from, width - x), g = pixels(src, src_type, from + plane, width - x);
        vfloat b = pixels(src, src_type, from + 2 * plane, width - x), first, second;
        if (hue) {
            vfloat u = 0.5f * ((r - g) + (r - b)), v = 0.8660254f * (g - b), chroma = length_of(u, v);
            vint grey = chroma <= 1e-6f * vabs(g);
            first = grey ? splat(0.0f) : 57.29578f * (u / chroma);
            second = grey ? splat(0.0f) : 57.29578f * (v / chroma);
        } else {
            vfloat sum = r + g + b;
            first = sum == 0.0f ? splat(1.0f / 3) : r / sum;
            second = sum == 0.0f ? splat(1.0f / 3) : g / sum;
        }
        GLOBAL float *out = dst + 3 * GROUP_Z * plane + (i64)GROUP_Y * width + x;
        store_floats(out, first, width - x);
        store_floats(out + plane, second, width - x);
        store_floats(out + 2 * plane, 0.299f * r + 0.587f * g + 0.114f * b, width - x);
    }
}

// Each channel has two `weights`: its share in the result, and in the lightness that orients the direction.
KERNEL void vector_gradient(GRID, PIXELS(src), GLOBAL float *RESTRICT magnitudes,
                            GLOBAL float *RESTRICT directions, int channels, int used, int height, int width,
                            GLOBAL const float *RESTRICT weights, int averages, int mode) {
    FOR_VECTORS (x, width) {
        // The tensor is kept in units of the largest slope so far, so that its squares stay in range.
        vfloat unit = splat(1e-36f), trace = splat(0.0f), cosine = trace, sine = trace, mean = trace;
        vfloat light_x = trace, light_y = trace;
        NO_UNROLL for (int c = 0; c < used; ++c) {
            Ring r = ring_at(src, src_type, GROUP_Z * channels + c, GROUP_Y, x, height, width, mode, 0.0f);
            vfloat gx = sobel_x(r), gy = sobel_y(r);
            light_x += weights[2 * c + 1] * gx;
            light_y += weights[2 * c + 1] * gy;
            float share = weights[2 * c];
            if (share == 0.0f)
                continue;
            vfloat size = length_of(gx, gy), inverse = 1.0f / vmax(size, unit), shrink = unit * inverse;
            mean += share * size;
            unit = vmax(size, unit);
            gx *= inverse;
            gy *= inverse;
            trace = trace * shrink * shrink + share * (gx * gx + gy * gy);
            cosine = cosine * shrink * shrink + share * (gx * gx - gy * gy);
            sine = sine * shrink * shrink + share * (2.0f * gx * gy);
        }
        vfloat gap = length_of(cosine, sine),
               magnitude = averages ? mean : unit * vsqrt(0.5f * (trace + gap));
        vfloat nx, ny;
        half_angle(cosine, sine, &nx, &ny);
        vfloat turn = nx * light_x + ny * light_y < 0.0f ? splat(-1.0f) : splat(1.0f);
        i64 at = row_start(GROUP_Z, GROUP_Y, height, width) + x;
        store_floats(magnitudes + at, magnitude, width - x);
        store_floats(directions + at, magnitude == magnitude ? vdegrees(turn * ny, turn * nx) : magnitude,
                     width - x);
    }
}
