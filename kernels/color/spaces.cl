// RGB to other colour spaces, from planes of 1, 3 or 4 channels to planes of 3. An item owns pixels, with all
// their channels. `whites` holds each image's white level.

typedef struct {
    vfloat a, b, c;
} Triple;

INLINE Triple load_rgb(PIXELS(src), int channels, int image, int y, int x, int height, int width) {
    i64 at = row_start(image * channels, y, height, width) + x, next = channels > 1 ? (i64)height * width : 0;
    Triple rgb = {pixels(src, src_type, at, width - x), pixels(src, src_type, at + next, width - x),
                  pixels(src, src_type, at + 2 * next, width - x)};
    return rgb;
}

INLINE void store_triple(GLOBAL float *dst, Triple t, int image, int y, int x, int height, int width) {
    i64 area = (i64)height * width;
    dst += 3 * area * image + (i64)y * width + x;
    store_floats(dst, t.a, width - x);
    store_floats(dst + area, t.b, width - x);
    store_floats(dst + 2 * area, t.c, width - x);
}

INLINE vfloat linear_light(vfloat c) {
    vfloat t = (c + 0.055f) * (1 / 1.055f);
    return c > 0.04045f ? t * t * vexp2(0.4f * vlog2(t)) : c * (1 / 12.92f);
}

// Newton's steps on the reciprocal root need no division. The first guess is a third of the exponent.
INLINE vfloat cube_root(vfloat t) {
    vfloat r = vfloat_of(0x54a2fa8c - CONVERT(int, CONVERT(float, vbits_of(t)) * (1.0f / 3)));
    UNROLL for (int i = 0; i < 3; ++i) r += r * (1.0f / 3) * (1.0f - t * r * r * r);
    return t * r * r;
}

// CIE's f(t) - 4/29 of one of X, Y and Z. Taken from green, a grey gives the same for all three.
INLINE vfloat response(Triple light, float of_red, float of_blue) {
    vfloat t = light.b + of_red * (light.a - light.b) + of_blue * (light.c - light.b);
    return t > 216.0f / 24389 ? cube_root(t) - 4.0f / 29 : t * (841.0f / 108);
}

KERNEL void to_lab(GRID, PIXELS(src), int channels, GLOBAL const float *RESTRICT whites,
                   GLOBAL float *RESTRICT dst, int height, int width) {
    float scale = 1.0f / whites[GROUP_Z];
    FOR_VECTORS (x, width) {
        Triple rgb = load_rgb(src, src_type, channels, GROUP_Z, GROUP_Y, x, height, width);
        Triple light = {linear_light(rgb.a * scale), linear_light(rgb.b * scale),
                        linear_light(rgb.c * scale)};
        vfloat fx = response(light, 0.4339499f, 0.1898403f), fy = response(light, 0.2126729f, 0.0721750f);
        vfloat fz = response(light, 0.0177566f, 0.8727755f);
        Triple lab = {116.0f * fy, 500.0f * (fx - fy), 200.0f * (fy - fz)};
        store_triple(dst, lab, GROUP_Z, GROUP_Y, x, height, width);
    }
}

KERNEL void to_hsv(GRID, PIXELS(src), int channels, GLOBAL const float *RESTRICT whites,
                   GLOBAL float *RESTRICT dst, int height, int width) {
    float white = whites[GROUP_Z];
    FOR_VECTORS (x, width) {
        Triple rgb = load_rgb(src, src_type, channels, GROUP_Z, GROUP_Y, x, height, width);
        vfloat red = rgb.a, green = rgb.b, blue = rgb.c, zero = splat(0.0f);
        vfloat value = vmax(vmax(red, green), blue);
        value = red == red && green == green ? value : splat(NOT_A_NUMBER);
        vfloat chroma = value - vmin(vmin(red, green), blue);
        vfloat turn = (red == value ? green - blue : green == value ? blue - red : red - green) / chroma;
        turn += red == value     ? (turn < 0.0f ? splat(6.0f) : zero)
                : green == value ? splat(2.0f)
                                 : splat(4.0f);
        Triple hsv = {chroma == 0.0f ? zero : turn / 6.0f,
                      chroma == 0.0f || value == 0.0f ? zero : chroma / value, value / white};
        store_triple(dst, hsv, GROUP_Z, GROUP_Y, x, height, width);
    }
}
