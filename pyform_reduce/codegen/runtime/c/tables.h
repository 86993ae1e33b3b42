/* What Python hands over. ../tables.py has the same records. */

/* Where a number is kept. Slot 0 holds zero, so a real number has im = 0. */
typedef struct { int32_t re, im; } place;

/* With R for real and C for complex operands. */
enum { SUM_R, SUM_C, PRODUCT_RR, PRODUCT_RC, FUSED_RR, FUSED_RC, FUSED_CC, INVERSE_R, INVERSE_C, CALL };
enum { ROUND, ABS, SQRT, LOG, EXP, SIN, COS, TAN };

/* to = outer * (inner * a + c) for a sum, and outer * (inner * a * b + c) if it is fused. Both factors are signs.
   A call is function(inner * a), and has the number of the function as `outer`. */
typedef struct { int32_t operation, inner, outer; place to, a, b, c; } instruction;

typedef struct { place at; int32_t sign; } output;

typedef struct {
    int32_t slots, instruction_count, constant_count, input_count;
    const instruction *instructions;
    const int32_t *constant_slots;
    const double *constants; /* hi and lo of each */
    const place *inputs;
    const output *outputs;
} routine;

/* Its arguments and then its minors are outputs of the kinematics, from `first` on. */
typedef struct { int32_t lines, pole, first, minor_count; } master;

/* Raises `flag` if three outputs of the kinematics all vanish, or if the first is larger than the second. */
enum { VANISH, EXCEEDS };
enum { NO_VALUE = 1, REFUSED = 2 };
typedef struct { int32_t kind, flag, outputs[3]; } test;

/* The outputs of the kinematics start with mu2 and the `shared` inputs of the algebra. The other inputs of the algebra
   are three orders of each master, and its outputs are `orders` for each row. */
typedef struct {
    routine kinematics, algebra;
    int32_t block, shared, master_count, test_count, rows, orders;
    const master *masters;
    const test *tests;
} machine;

/* `given` has a row of `count` numbers for each real input, and two for each complex one. The other arrays have a row
   for each point. The last three may all be NULL. They have the low parts of double-double numbers, and the error of
   each real number in `values`. */
typedef struct {
    int64_t count;
    const double *given;
    double *values, *errors;
    int8_t *digits, *flags;
    const double *given_low;
    double *values_low, *value_errors;
} batch;
