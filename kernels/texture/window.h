// What a descriptor in front of window.cl is given. It supplies FIELDS, a `Sum` of that many vectors that is
// all zeros for no pixel, and `sample`, `merged` and `finish`.

typedef struct {
    GLOBAL const void *src;
    int src_type, image, height, width;
    int descriptor;
    GLOBAL const float *settings; // those of this image
} Source;

// NaN outside the image.
INLINE vfloat value_at(Source s, int y, int x) {
    return extended_pixels(s.src, s.src_type, s.image, y, x, s.height, s.width, MODE_CONSTANT, NOT_A_NUMBER);
}

#define IS_FINITE(v) (vabs(v) <= LARGEST_FLOAT)
