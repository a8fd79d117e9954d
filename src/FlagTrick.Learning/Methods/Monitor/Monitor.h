/* What a stream remembers of one feature. */
typedef struct $_feature {
    double center, last, run, age, gap, doubt, standard, past[4], bias, variance, error, mean, size, level;
} $_feature;

/* One stream. It holds no pointer, so a copy of its bytes saves it. */
typedef struct $_state {
    $_feature features[@_FEATURES];
    double settling, now, before, recent, lasting, score;
    double errors[@_FEATURES], others[@_FEATURES], fills[@_FEATURES], coordinates[@_AXES]; /* scratch */
} $_state;

enum { @_NONE, @_SPIKE, @_SHIFT, @_SPREAD, @_STUCK, @_RELATION };

/* The rows of the table of what was learned about each feature. */
enum {
    $_prescale, $_center, $_scale, $_inverse_scale, $_gain, $_settling, $_lag1, $_lag2, $_lag3, $_lag4, $_own_unit,
    $_inverse_unit, $_inverse_run, $_size, $_level, $_inverse_now, $_inverse_shift, $_inverse_spread
};

#define @_OWN(field) (@_FITTED[(long)$_##field * @_FEATURES + j])

@_STEP double $_limit(double value, double bound) { return $_min($_max(value, -bound), bound); }

/* Standardises a value and moves its centre. Returns whether there is no past to predict from. */
@_STEP int $_follow($_feature *f, long j, double value, int seen, double settling) {
    const int was_away = f->gap > @_WINDOW, settles = f->age < $_max(@_OWN(settling), settling);
    const int drifts = @_OWN(gain) > 0, moves = drifts || settles;
    const int is_new = f->age == 0 || (moves && f->age == 1 && fabs(value - f->center) > @_OWN(scale) * 3 * @_CLIP);
    f->age = is_new ? 0 : f->age;
    f->center = seen && ((is_new && moves) || (was_away && drifts)) ? value : f->center;
    const double gain = settles ? $_max(@_OWN(gain), 1 / (f->age + 1)) : @_OWN(gain);
    const double standard = (seen ? $_limit((value - f->center) * @_OWN(inverse_scale), @_FAR) : 0) + @_TINY;
    f->center += gain * @_OWN(scale) * $_limit(standard, fabs(f->standard) + @_CLIP);
    f->standard = standard;
    return is_new || was_away;
}

/* A cell's error from its own past, or NaN if it is missing. */
@_STEP double $_predict($_feature *f, long j, double cell, double settling) {
    const int seen = cell == cell;
    const double value = seen ? $_limit(cell, @_HUGE) : f->last;
    f->run = value == f->last ? f->run + seen : 0;
    f->last = value;
    const int no_past = $_follow(f, j, value, seen, settling);
    f->age += seen;
    f->gap = seen ? 0 : f->gap + 1;
    f->level += ((seen ? $_min(fabs(f->standard), 2 * @_CLIP) : @_OWN(level)) - f->level) / @_WINDOW;

    double guess = @_OWN(lag4) * f->past[3] + @_OWN(lag3) * f->past[2] + @_OWN(lag2) * f->past[1];
    guess = no_past ? 0 : $_limit(guess + @_OWN(lag1) * f->past[0], @_FAR);
    double error = f->standard - guess, widening = 1;
    if (no_past || !seen || f->doubt != 0) {
        const double unexplained = $_max($_square(@_OWN(own_unit)), @_TINY), explained = $_max(1 - unexplained, 0);
        double doubt = no_past ? explained / unexplained : f->doubt;
        widening = sqrt(1 + doubt);
        doubt = seen ? doubt * 0.25 : explained * (1 + doubt);
        f->doubt = doubt > 0.01 ? doubt : 0;
        error /= widening;
    }
    const double believed = guess + (seen ? widening * $_limit(error, @_OWN(own_unit) * @_CLIP) : 0);
    for (int lag = 3; lag > 0; lag--) {
        f->past[lag] = no_past ? believed : f->past[lag - 1];
    }
    f->past[0] = believed;
    return seen ? error : cell;
}

/* A constant has no unit. While it is away from its value it learns one. */
@_STEP double $_depart($_feature *f) {
    const double distance = f->last - f->center, variance = f->variance;
    if (fabs(distance) <= fabs(f->center) * @_FLOAT_EPSILON) {
        return f->variance = 0;
    }
    const double square = distance * distance;
    f->variance += ((variance > 0 ? $_min(square, variance * (@_FAR * @_FAR)) : square) - variance) * @_RATE;
    const double error = $_min($_max(fabs(distance) / sqrt(variance + @_TINY_SQUARE) - 3, 0), 5);
    return distance < 0 ? -error : error;
}

/* Scales an error by its unit, and by a bias and a variance that follow it slowly. */
@_STEP double $_adapt($_feature *f, long j, double error, double bias_rate) {
    if (@_OWN(scale) == 0) {
        return $_depart(f);
    }
    const double deviation = sqrt(1 + f->variance), scaled = (error * @_OWN(inverse_unit) - f->bias) / deviation;
    f->bias += deviation * $_limit(scaled, 1) * bias_rate;
    f->variance = $_max(f->variance + (1 + f->variance) * ($_min(scaled * scaled, 4) - 1) * @_RATE, 0);
    return scaled;
}

/* Takes a missing error at its expectation given the others, and corrects what is believed of its cell. */
@_STEP void $_fill($_state *s, long j, long gaps) {
    const double rest = @_GAINS[@_AXES];
    double pull = 0, precision = rest * rest;
    for (long axis = 0; axis < @_AXES; axis++) {
        const double entry = @_BASIS[axis * @_FEATURES + j];
        const double weight = entry * @_GAINS[axis] * (@_GAINS[axis] + 2 * rest);
        pull += weight * s->coordinates[axis];
        precision += weight * entry;
    }
    s->errors[j] = precision > 0 ? -pull / precision : 0;
    for (long axis = 0; axis < @_AXES; axis++) {
        s->coordinates[axis] += @_BASIS[axis * @_FEATURES + j] * s->errors[j];
    }
    const double error = s->errors[j] / (@_OWN(inverse_now) * @_OWN(inverse_unit)) + s->others[j];
    const double share = (double)(gaps - 1) / $_max(@_FEATURES - 1, 1);
    if (error == error) {
        s->features[j].past[0] += $_limit(error, @_OWN(own_unit) * @_CLIP);
        s->features[j].doubt *= (1 - share) / $_max(precision, 1) + share;
    }
}

@_STEP double $_dot($_state *s, const double *vector) {
    for (long j = 0; j < @_FEATURES; j++) {
        s->fills[j] = s->errors[j] * vector[j];
    }
    return $_sum(s->fills, @_FEATURES);
}

/* Whitens the errors, and returns their length. */
@_STEP double $_whiten($_state *s, long gaps) {
    for (long axis = 0; axis < @_AXES; axis++) {
        s->coordinates[axis] = $_dot(s, @_BASIS + axis * @_FEATURES);
    }
    for (long j = 0; gaps > 0 && j < @_FEATURES; j++) {
        if (s->features[j].gap > 0) {
            $_fill(s, j, gaps);
        }
    }
    for (long j = 0; j < @_FEATURES; j++) {
        s->errors[j] *= @_GAINS[@_AXES];
    }
    for (long axis = 0; axis < @_AXES; axis++) {
        const double amount = s->coordinates[axis] * @_GAINS[axis];
        for (long j = 0; j < @_FEATURES; j++) {
            s->errors[j] += amount * @_BASIS[axis * @_FEATURES + j];
        }
    }
    return sqrt($_dot(s, s->errors));
}

@_STEP double $_shift_of(const $_feature *f, long j) { return f->mean * @_OWN(inverse_shift); }

@_STEP double $_spread_of(const $_feature *f, long j) {
    return (f->size - @_OWN(size)) / sqrt((f->size + @_QUIET) * (@_OWN(size) + @_QUIET)) * @_OWN(inverse_spread);
}

@_STEP double $_run(const $_feature *f, long j) { return f->gap > @_WINDOW ? 0 : f->run * @_OWN(inverse_run); }

/* Adds the whitened errors to their averages, and scores those. */
@_STEP double $_judge($_state *s, double length) {
    s->before = s->now;
    s->now = length / @_USUAL_NOW;
    const double taken = $_min(s->now, $_min($_max(s->before, @_HIGH), @_CAP * @_HIGH));
    const double share = s->now > @_HIGH ? taken / s->now : 1;
    double fourths = 0, squares = 0, run = 0;
    for (long j = 0; j < @_FEATURES; j++) {
        $_feature *f = s->features + j;
        const int seen = f->gap == 0;
        f->error = seen ? s->errors[j] : 0;
        const double part = f->error * share + @_TINY, gain = (seen ? 1 : 0.25) / @_WINDOW;
        f->mean += (part - f->mean) * gain;
        f->size += ((seen ? fabs(part) : @_OWN(size) + part) - f->size) * gain;
        fourths += $_square($_square($_shift_of(f, j)));
        squares += $_square($_spread_of(f, j));
        run = $_max(run, $_run(f, j));
    }
    s->recent += (taken + sqrt(sqrt(fourths)) / @_USUAL_SHIFT - s->recent) / @_QUICK;
    s->lasting = (s->recent + sqrt(squares) / @_USUAL_SPREAD) / 3;
    const double stuck = run > 1 ? @_STUCK_SCORE * $_min(run, @_LONGEST_RUN) : 0;
    return s->score = $_max(s->lasting + $_min(s->now - taken, @_CAP * @_HIGH), stuck);
}

@_API void $_reset($_state *s) {
    s->settling = s->now = s->before = s->lasting = s->score = 0;
    s->recent = 2;
    for (long j = 0; j < @_FEATURES; j++) {
        const $_feature fresh = {
            @_OWN(center), @_OWN(center), 0, 0, 0, 0, 0, {0, 0, 0, 0}, 0, 0, 0, 0, @_OWN(size), @_OWN(level)};
        s->features[j] = fresh;
    }
}

@_API void $_accept($_state *s) {
    $_reset(s);
    s->settling = @_SETTLING;
}

@_API int $_update($_state *s, const REAL *row, REAL *score) {
    for (long j = 0; j < @_FEATURES; j++) {
        if (fabs((double)row[j]) == HUGE_VAL) {
            return -1;
        }
        s->errors[j] = s->features[j].past[0];
        s->others[j] = 0;
    }
    for (long factor = 0; factor < @_FACTOR_COUNT; factor++) {
        const double amount = $_dot(s, @_FACTORS + factor * @_FEATURES);
        for (long j = 0; j < @_FEATURES; j++) {
            s->others[j] += amount * @_LOADINGS[factor * @_FEATURES + j];
        }
    }
    const double bias_rate = s->lasting < @_CALM ? @_CALM_RATE : @_RATE;
    long gaps = 0;
    for (long j = 0; j < @_FEATURES; j++) {
        $_feature *f = s->features + j;
        const double error = $_predict(f, j, (double)row[j] * @_OWN(prescale), s->settling) - s->others[j];
        s->errors[j] = f->gap > 0 ? 0 : $_adapt(f, j, error, bias_rate) * @_OWN(inverse_now);
        gaps += f->gap > 0;
    }
    *score = (REAL)$_judge(s, $_whiten(s, gaps));
    return s->score > @_THRESHOLD;
}

@_STEP int $_lasting_kind(const $_feature *f, long j) {
    if (fabs(f->mean) > @_ONE_SIDED * f->size && fabs($_shift_of(f, j)) > fabs($_spread_of(f, j)) / 2) {
        return @_SHIFT;
    }
    const double growth = (f->size + @_QUIET) / (@_OWN(size) + @_QUIET);
    return growth > 1 && f->level < @_OWN(level) * sqrt(growth) ? @_RELATION : @_SPREAD;
}

@_API int $_explain(const $_state *s, double *shares) {
    const int is_spike = s->now > $_max(@_HIGH, @_SPIKE_JUMP * s->before)
        && (s->lasting < @_SPIKE_LASTING || s->score > 2 * s->lasting);
    int is_stuck = 0;
    double total = 0;
    long worst = 0;
    for (long j = 0; j < @_FEATURES; j++) {
        is_stuck |= $_run(s->features + j, j) > 1;
    }
    for (long j = 0; j < @_FEATURES; j++) {
        const $_feature *f = s->features + j;
        const double square = is_spike ? $_square(f->error) : $_square($_shift_of(f, j)) + $_square($_spread_of(f, j));
        total += shares[j] = !is_stuck ? square * square : $_run(f, j) > 1 ? $_run(f, j) : 0;
        worst = shares[j] > shares[worst] ? j : worst;
    }
    for (long j = 0; j < @_FEATURES; j++) {
        shares[j] *= total > 0 ? 1 / total : 0;
    }
    if (s->score <= @_THRESHOLD) {
        return @_NONE;
    }
    return is_stuck ? (int)@_STUCK : is_spike ? (int)@_SPIKE : $_lasting_kind(s->features + worst, worst);
}
