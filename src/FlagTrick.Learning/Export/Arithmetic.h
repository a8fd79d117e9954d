#if defined(__GNUC__)
/* Without fast-math a compiler may not reorder a sum, so the partial sums are spelled out, in vectors. */
typedef double $_lanes __attribute__((vector_size(32), aligned(8), may_alias));
#define @_LANES 4
#define @_API static inline __attribute__((unused))
#define @_STEP static inline __attribute__((unused, always_inline))
#else
typedef double $_lanes;
#define @_LANES 1
#define @_API static inline
#define @_STEP static inline
#endif

@_STEP double $_max(double a, double b) { return a > b ? a : b; }
@_STEP double $_min(double a, double b) { return a < b ? a : b; }
@_STEP double $_square(double a) { return a * a; }

@_STEP double $_sum(const double *x, long count) {
    const long whole = count / (2 * @_LANES) * (2 * @_LANES);
    double sum = 0;
    if (whole > 0) {
        const $_lanes *in = (const $_lanes *)x;
        $_lanes a = in[0], b = in[1];
        for (long i = 2; i < whole / @_LANES; i += 2) {
            a += in[i];
            b += in[i + 1];
        }
        a += b;
#if defined(__GNUC__)
        sum = (a[0] + a[2]) + (a[1] + a[3]);
#else
        sum = a;
#endif
    }
    for (long i = whole; i < count; i++) {
        sum += x[i];
    }
    return sum;
}

/* out = x table. The table's width is a multiple of 4. */
@_STEP void $_product(const double *x, long count, const double *table, long width, double *out) {
    const long step = width / @_LANES, wide = step / 4 * 4, whole = count / 4 * 4;
    const $_lanes zero = {0};
    $_lanes *to = ($_lanes *)out;
    for (long j = 0; j < wide; j += 4) {
        const $_lanes *in = (const $_lanes *)table + j;
        $_lanes a = zero, b = zero, c = zero, d = zero;
        for (long i = 0; i < count; i++) {
            a += x[i] * in[i * step];
            b += x[i] * in[i * step + 1];
            c += x[i] * in[i * step + 2];
            d += x[i] * in[i * step + 3];
        }
        to[j] = a;
        to[j + 1] = b;
        to[j + 2] = c;
        to[j + 3] = d;
    }
    for (long j = wide; j < step; j++) {
        const $_lanes *in = (const $_lanes *)table + j;
        $_lanes a = zero, b = zero, c = zero, d = zero;
        for (long i = 0; i < whole; i += 4) {
            a += x[i] * in[i * step];
            b += x[i + 1] * in[(i + 1) * step];
            c += x[i + 2] * in[(i + 2) * step];
            d += x[i + 3] * in[(i + 3) * step];
        }
        for (long i = whole; i < count; i++) {
            a += x[i] * in[i * step];
        }
        to[j] = (a + b) + (c + d);
    }
}

@_STEP void $_softmax(const double *x, long count, double *out) {
    double most = x[0], sum = 0;
    for (long i = 1; i < count; i++) {
        most = $_max(x[i], most);
    }
    for (long i = 0; i < count; i++) {
        sum += out[i] = exp(x[i] - most);
    }
    for (long i = 0; i < count; i++) {
        out[i] /= sum;
    }
}

/* Leaves the rank + 1 least cells in out, the greatest of them first. */
@_STEP void $_least(const double *x, long count, long rank, double *out) {
    for (long k = 0; k <= rank; k++) {
        out[k] = HUGE_VAL;
    }
    for (long i = 0; i < count; i++) {
        if (x[i] < out[0]) {
            long k = 0;
            for (; k < rank && x[i] < out[k + 1]; k++) {
                out[k] = out[k + 1];
            }
            out[k] = x[i];
        }
    }
}
