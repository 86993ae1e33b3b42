/* One pass over a batch of points: the kinematics, the masters, the algebra, and the error of each series. */

#include "lanes.h"
#include "tables.h"
#include "calls.h"

#define real narrow
#include "interpreter.h"
#undef real
#define real wide
#include "interpreter.h"
#undef real

#define MOST_DIGITS 15

/* One point of a block whose kinematics is done. That is always in double-double. */
typedef struct { const routine *code; const wide *slots; int block, p; } kinematic_point;

INLINE number kinematic_output(const kinematic_point *point, int k) {
    output wanted = point->code->outputs[k];
    return load_wide(point->slots, point->block, point->p, wanted.at, wanted.sign);
}

#include "masters.h"

typedef struct {
    const machine *plan;
    const batch *points;
    int is_wide, block;
    wide *kinematics;
    void *algebra; /* narrow or wide */
    remembered *masters;
} workspace;

static void set_algebra_input(const workspace *w, int p, int k, number z) {
    place at = w->plan->algebra.inputs[k];
    if (!at.re) /* it is not read */
        return;
    if (w->is_wide)
        store_wide(w->algebra, w->block, p, at, z);
    else
        store_narrow(w->algebra, w->block, p, at, z);
}

INLINE number algebra_output(const workspace *w, int p, int k) {
    output wanted = w->plan->algebra.outputs[k];
    return w->is_wide ? load_wide(w->algebra, w->block, p, wanted.at, wanted.sign)
                      : load_narrow(w->algebra, w->block, p, wanted.at, wanted.sign);
}

static void read_point(const workspace *w, int p, int64_t index) {
    const batch *points = w->points;
    const routine *code = &w->plan->kinematics;
    noise_state state = FIRST_STATE;
    for (int k = 0; k < code->input_count; k++) {
        const int32_t slots[] = {code->inputs[k].re, code->inputs[k].im};
        for (int part = 0; part < 2 && slots[part]; part++, index += points->count) {
            wide x = constant(points->given[index], 0);
            if (points->given_low)
                x = noisy_wide(constant(x.hi[0], points->given_low[index]), 1, NOISE * next_noise(&state));
            w->kinematics[(size_t)slots[part] * w->block + p] = x;
        }
    }
}

static int tested(const machine *plan, const kinematic_point *point) {
    int flags = 0;
    for (const test *t = plan->tests; t < plan->tests + plan->test_count; t++) {
        int holds = 1;
        if (t->kind == EXCEEDS) {
            number z = kinematic_output(point, t->outputs[0]);
            holds = size_of(z) > spread_of(z) + size_of(kinematic_output(point, t->outputs[1]));
        }
        for (int k = 0; k < 3 && holds && t->kind == VANISH; k++) {
            number z = kinematic_output(point, t->outputs[k]);
            holds = size_of(z) <= spread_of(z);
        }
        flags |= holds ? t->flag : 0;
    }
    return flags;
}

/* Gives the algebra its inputs at one point, and returns the flags of that point. */
static int feed_algebra(const workspace *w, int p) {
    const machine *plan = w->plan;
    const kinematic_point point = {&plan->kinematics, w->kinematics, w->block, p};
    int flags = tested(plan, &point);
    for (int k = 0; k < plan->shared; k++)
        set_algebra_input(w, p, k, kinematic_output(&point, 1 + k));
    for (int m = 0; m < plan->master_count; m++) {
        update_master(&plan->masters[m], &point, w->is_wide, &w->masters[m]);
        flags |= w->masters[m].flags;
        for (int k = 0; k < 3; k++)
            set_algebra_input(w, p, plan->shared + 3 * m + k, w->masters[m].orders[k]);
    }
    return flags;
}

static void write_point(const workspace *w, int p, int64_t index) {
    const machine *plan = w->plan;
    const batch *points = w->points;
    double worst = 0; /* the relative error of a series */
    for (int row = 0; row < plan->rows; row++) {
        const size_t first = 2 * (size_t)(index * plan->rows + row) * plan->orders;
        double *values = points->values + first, spread = 0, largest = 0, total = 0;
        for (int k = 0; k < plan->orders; k++) {
            number z = algebra_output(w, p, row * plan->orders + k);
            double own_spread = spread_of(z), own_size = size_of(z);
            spread = own_spread > spread ? own_spread : spread;
            largest = own_size > largest ? own_size : largest;
            total += own_spread + own_size;
            values[2 * k] = z.re.hi[0] + 0.0, values[2 * k + 1] = z.im.hi[0] + 0.0;
            if (points->values_low) {
                double *low = points->values_low + first + 2 * k, *errors = points->value_errors + first + 2 * k;
                low[0] = z.re.lo[0], low[1] = z.im.lo[0];
                errors[0] = real_spread(z.re) / MAGNIFICATION, errors[1] = real_spread(z.im) / MAGNIFICATION;
            }
        }
        double error = spread / MAGNIFICATION + 0x1p-53 * largest;
        if (!isfinite(total) || points->flags[index] & (NO_VALUE | REFUSED)) {
            for (int k = 0; k < 2 * plan->orders; k++)
                values[k] = NAN;
            error = worst = INFINITY;
        }
        points->errors[index * plan->rows + row] = error;
        if (error > worst * largest)
            worst = error / largest;
    }
    int digits = 0;
    for (double bound = 0.1; digits < MOST_DIGITS && worst <= bound; bound /= 10)
        digits++;
    points->digits[index] = digits;
}

/* Underflow loses digits that noise does not show. Returns whether there was any, outside the kernels. */
static int run_block(const workspace *w, int64_t start, int count) {
    const machine *plan = w->plan;
    for (int p = 0; p < count; p++)
        read_point(w, p, start + p);
    feclearexcept(FE_UNDERFLOW);
    interpret_wide(&plan->kinematics, w->kinematics, w->block, count, w->is_wide);
    int has_underflow = fetestexcept(FE_UNDERFLOW);
    for (int p = 0; p < count; p++)
        w->points->flags[start + p] = feed_algebra(w, p);
    feclearexcept(FE_UNDERFLOW);
    if (w->is_wide)
        interpret_wide(&plan->algebra, w->algebra, w->block, count, 1);
    else
        interpret_narrow(&plan->algebra, w->algebra, w->block, count, 0);
    has_underflow |= fetestexcept(FE_UNDERFLOW);
    if (has_underflow && count == 1)
        w->points->flags[start] |= NO_VALUE;
    for (int p = 0; p < count; p++)
        write_point(w, p, start + p);
    return has_underflow;
}

static void *allocated(size_t size) { return aligned_alloc(64, size / 64 * 64 + 64); }

/* Returns 0, or 1 if there is not enough memory. */
#ifdef STANDALONE
static
#else
__attribute__((visibility("default")))
#endif
int run_pass(const machine *plan, const batch *points, int is_wide) {
    const int block = points->count < plan->block ? (int)points->count : plan->block;
    const workspace w = {
        plan, points, is_wide, block,
        allocated(sizeof(wide) * block * plan->kinematics.slots),
        allocated((is_wide ? sizeof(wide) : sizeof(narrow)) * block * plan->algebra.slots),
        allocated(sizeof(remembered) * plan->master_count),
    };
    const int has_memory = w.kinematics && w.algebra && w.masters;
    if (has_memory) {
        for (int m = 0; m < plan->master_count; m++)
            w.masters[m].is_known = 0;
        prepare_wide(&plan->kinematics, w.kinematics, block);
        if (is_wide)
            prepare_wide(&plan->algebra, w.algebra, block);
        else
            prepare_narrow(&plan->algebra, w.algebra, block);
        for (int64_t start = 0; start < points->count; start += block) {
            const int count = points->count - start < block ? (int)(points->count - start) : block;
            if (run_block(&w, start, count) && count > 1)
                for (int p = 0; p < count; p++) /* to find which point it was */
                    run_block(&w, start + p, 1);
        }
    }
    free(w.kinematics), free(w.algebra), free(w.masters);
    return !has_memory;
}
