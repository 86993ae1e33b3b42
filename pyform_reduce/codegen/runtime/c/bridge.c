/* The one way into the translated kernels. Each number is four doubles: hi and lo of its real and imaginary part. */

#include "kernels.h"

#define INVARIANT_d(k) x[k][0]
#define MASS_d(k) (complex_d){x[k][0], x[k][2]}
#define INVARIANT_q(k) (real_q){x[k][0], x[k][1]}
#define MASS_q(k) (complex_q){{x[k][0], x[k][1]}, {x[k][2], x[k][3]}}

/* S is an invariant or mu2, and M a squared mass. */
#define MASTER(suffix, S, M)                                                                     \
    (lines == 1   ? k_a0_##suffix(M(0), S(1))                                                    \
     : lines == 2 ? k_b0_##suffix(S(0), M(1), M(2), S(3))                                        \
     : lines == 3 ? k_c0_##suffix(S(0), S(1), S(2), M(3), M(4), M(5), S(6))                      \
                  : k_d0_##suffix(S(0), S(1), S(2), S(3), S(4), S(5), M(6), M(7), M(8), M(9), S(10)))

/* `x` has the arguments and then mu2. Fills in the orders from ep^-2 to ep^0, and returns their error. */
#ifdef STANDALONE
static
#endif
double master_value(int lines, int is_wide, double x[][4], double orders[3][4]) {
    if (is_wide) {
        MasterValue_q value = MASTER(q, INVARIANT_q, MASS_q);
        complex_q z[] = {value.double_pole, value.single_pole, value.finite};
        for (int k = 0; k < 3; k++)
            orders[k][0] = z[k].re.hi, orders[k][1] = z[k].re.lo, orders[k][2] = z[k].im.hi, orders[k][3] = z[k].im.lo;
        return value.error.hi;
    }
    MasterValue_d value = MASTER(d, INVARIANT_d, MASS_d);
    complex_d z[] = {value.double_pole, value.single_pole, value.finite};
    for (int k = 0; k < 3; k++)
        orders[k][0] = z[k].re, orders[k][1] = 0, orders[k][2] = z[k].im, orders[k][3] = 0;
    return value.error;
}
