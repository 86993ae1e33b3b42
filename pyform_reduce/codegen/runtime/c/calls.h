/* The functions of one number. They are rare, and are computed lane by lane. */

static number wide_product(number a, number b) {
    return (number){add_wide(multiply_wide(a.re, b.re), signed_wide(multiply_wide(a.im, b.im), -1)),
                    add_wide(multiply_wide(a.re, b.im), multiply_wide(a.im, b.re))};
}

/* On a cut it is the value from above, whatever the sign of a zero. */
static number in_double(int function, number z) {
    number result = {0};
    for (int l = 0; l < LANES; l++) {
        double complex x = z.re.hi[l] + 0.0, y;
        __imag__ x = z.im.hi[l] + 0.0;
        switch (function) {
        case SQRT: y = csqrt(x); break;
        case LOG: y = clog(x); break;
        case EXP: y = cexp(x); break;
        case SIN: y = csin(x); break;
        case COS: y = ccos(x); break;
        default: y = ctan(x); break;
        }
        result.re.hi[l] = creal(y);
        result.im.hi[l] = cimag(y);
    }
    return result;
}

/* From the root r in double precision, Newton's method gives r + (z - r^2)/(2 r). */
static number wide_root(number z) {
    number root = in_double(SQRT, z), square = wide_product(root, root);
    lanes re = add_wide(z.re, signed_wide(square.re, -1)).hi, im = add_wide(z.im, signed_wide(square.im, -1)).hi;
    lanes norm = 2 * (root.re.hi * root.re.hi + root.im.hi * root.im.hi);
    return (number){exact_sum(root.re.hi, unless_zero(norm, (re * root.re.hi + im * root.im.hi) / norm)),
                    exact_sum(root.im.hi, unless_zero(norm, (im * root.re.hi - re * root.im.hi) / norm))};
}

/* Exact for a real number, and to double precision for a complex one. */
static wide modulus(number z) {
    wide result;
    for (int l = 0; l < LANES; l++) {
        result.hi[l] = z.im.hi[l] != 0 ? hypot(z.re.hi[l], z.im.hi[l]) : fabs(z.re.hi[l]);
        result.lo[l] = z.im.hi[l] != 0 ? 0 : z.re.hi[l] < 0 ? -z.re.lo[l] : z.re.lo[l];
    }
    return result;
}

/* ROUND takes a number of the kinematics to the precision of the pass. The root has all digits of either precision.
   The other functions have those of a double, and noise to match. */
static number called(int function, number z, int is_wide, lanes noise, lanes more_noise) {
    number result;
    if (function == ROUND)
        return is_wide ? z : (number){rounded(z.re, noise), rounded(z.im, more_noise)};
    if (function == ABS)
        return (number){modulus(z), constant(0, 0)};
    if (function == SQRT) {
        result = wide_root(z);
        result = (number){noisy_wide(result.re, 1, noise), noisy_wide(result.im, 1, more_noise)};
        if (!is_wide)
            result = (number){blurred(result.re, noise), blurred(result.im, more_noise)};
    } else {
        result = in_double(function, (number){rounded(z.re, noise), rounded(z.im, noise)});
        result = (number){blurred(result.re, more_noise), blurred(result.im, more_noise)};
    }
    if (is_lost(result) || (function == SQRT && is_lost(z))) /* the lanes may lie on both sides of a cut */
        result.re = constant(NAN, 0);
    return result;
}
