/* Runs a routine on a block of points. It is included once for each precision, with `real` as narrow or wide.

   Slot s of point p is slots[s * block + p], so one instruction serves all points of the block before the next. */

#define JOIN(name, type) name##_##type
#define EXPANDED_JOIN(name, type) JOIN(name, type)
#define OWN(name) EXPANDED_JOIN(name, real)

#define ADD OWN(add)
#define MULTIPLY OWN(multiply)
#define SIGNED OWN(signed)
#define NOISY OWN(noisy)
#define SLOT(s) (slots + (size_t)(s) * block)
#define EACH_POINT for (int p = 0; p < count; p++)

INLINE number OWN(load)(const real *slots, int block, int p, place at, double sign) {
    return (number){OWN(to_wide)(SIGNED(SLOT(at.re)[p], sign)), OWN(to_wide)(SIGNED(SLOT(at.im)[p], sign))};
}

INLINE void OWN(store)(real *slots, int block, int p, place at, number z) {
    SLOT(at.re)[p] = OWN(from_wide)(z.re);
    if (at.im)
        SLOT(at.im)[p] = OWN(from_wide)(z.im);
}

/* Fills slot 0 and the constants, which no instruction overwrites. */
static void OWN(prepare)(const routine *code, real *slots, int block) {
    noise_state state = FIRST_STATE * 3;
    memset(slots, 0, block * sizeof(real));
    for (int k = 0; k < code->constant_count; k++) {
        wide exact = constant(code->constants[2 * k], code->constants[2 * k + 1]);
        lanes noise = NOISE * next_noise(&state);
        wide value = sizeof(real) == sizeof(wide) ? noisy_wide(exact, 1, noise) : rounded(exact, noise);
        for (int p = 0; p < block; p++)
            SLOT(code->constant_slots[k])[p] = OWN(from_wide)(value);
    }
}

/* The noise of an instruction is the same at every point, so a point's numbers do not depend on its neighbours. */
__attribute__((noinline)) static void OWN(interpret)(const routine *code, real *slots, int block, int count,
                                                     int is_wide_pass) {
    noise_state state = FIRST_STATE * (uint32_t)(2 * code->instruction_count + 5);
    const instruction *end = code->instructions + code->instruction_count;
    for (const instruction *step = code->instructions; step < end; step++) {
        real *re = SLOT(step->to.re), *im = SLOT(step->to.im);
        const real *a = SLOT(step->a.re), *a_im = SLOT(step->a.im);
        const real *b = SLOT(step->b.re), *b_im = SLOT(step->b.im);
        const real *c = SLOT(step->c.re), *c_im = SLOT(step->c.im);
        const double inner = step->inner, outer = step->outer;
        const lanes first = NOISE * next_noise(&state), second = NOISE * next_noise(&state);
        switch (step->operation) {
        case SUM_R:
            EACH_POINT re[p] = NOISY(ADD(SIGNED(a[p], inner), c[p]), outer, first);
            break;
        case SUM_C:
            EACH_POINT {
                real x = ADD(SIGNED(a[p], inner), c[p]), y = ADD(SIGNED(a_im[p], inner), c_im[p]);
                re[p] = NOISY(x, outer, first), im[p] = NOISY(y, outer, second);
            }
            break;
        case PRODUCT_RR:
            EACH_POINT re[p] = NOISY(MULTIPLY(a[p], b[p]), 1, first);
            break;
        case PRODUCT_RC:
            EACH_POINT {
                real x = MULTIPLY(a[p], b[p]), y = MULTIPLY(a[p], b_im[p]);
                re[p] = NOISY(x, 1, first), im[p] = NOISY(y, 1, second);
            }
            break;
        case FUSED_RR:
            EACH_POINT re[p] = NOISY(ADD(NOISY(MULTIPLY(a[p], b[p]), inner, first), c[p]), outer, second);
            break;
        case FUSED_RC:
            EACH_POINT {
                real x = ADD(NOISY(MULTIPLY(a[p], b[p]), inner, first), c[p]);
                real y = ADD(NOISY(MULTIPLY(a[p], b_im[p]), inner, second), c_im[p]);
                re[p] = NOISY(x, outer, second), im[p] = NOISY(y, outer, first);
            }
            break;
        case FUSED_CC: /* also a plain product, where c is zero */
            EACH_POINT { /* each part can cancel within itself, so its two products get different noise */
                real x = ADD(NOISY(MULTIPLY(a[p], b[p]), inner, first), c[p]);
                real y = ADD(NOISY(MULTIPLY(a[p], b_im[p]), inner, first), c_im[p]);
                x = ADD(x, NOISY(MULTIPLY(a_im[p], b_im[p]), -inner, second));
                y = ADD(y, NOISY(MULTIPLY(a_im[p], b[p]), inner, second));
                re[p] = NOISY(x, outer, second), im[p] = NOISY(y, outer, first);
            }
            break;
        case INVERSE_R:
        case INVERSE_C:
            EACH_POINT {
                if (is_lost(OWN(load)(slots, block, p, step->a, 1))) {
                    OWN(store)(slots, block, p, step->to, (number){constant(NAN, 0), constant(NAN, 0)});
                } else if (step->operation == INVERSE_R) {
                    re[p] = NOISY(OWN(invert)(a[p]), 1, first);
                } else {
                    real scale = OWN(invert)(ADD(MULTIPLY(a[p], a[p]), MULTIPLY(a_im[p], a_im[p])));
                    real x = MULTIPLY(a[p], scale), y = MULTIPLY(a_im[p], scale);
                    re[p] = NOISY(x, 1, first), im[p] = NOISY(y, -1, second);
                }
            }
            break;
        default:
            EACH_POINT {
                number z = OWN(load)(slots, block, p, step->a, inner);
                int is_wide = step->outer == ROUND ? is_wide_pass : sizeof(real) == sizeof(wide);
                OWN(store)(slots, block, p, step->to, called(step->outer, z, is_wide, first, second));
            }
        }
    }
}
