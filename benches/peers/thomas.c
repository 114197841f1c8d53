/* Example 1 by hand, with libm and the Thomas algorithm: thomas CELLS REPEATS. */
#include <math.h>
#include <stdio.h>

#include "timing.h"

/* Assembly is fused with the forward sweep and the error with the backward one, and the exact u
   reuses the sines and cosines of f. The rows are multiplied by h. */
static double error_on(long n) {
    const double alpha = 1.0 / 3, h = 1.0 / n;
    const long j = (long)(alpha * n);
    const double beta_left = 1 + alpha * alpha, beta_right = log(2 + alpha);
    const double jump = cos(3 * alpha) - sin(5 * alpha);
    const double flux_jump = -3 * beta_right * sin(3 * alpha) - 5 * beta_left * cos(5 * alpha);
    const double before = alpha - j * h, after = (j + 1) * h - alpha;
    const double cut = h / (before / beta_left + after / beta_right);
    const double shift = cut * (jump + flux_jump * after / beta_right);

    double *weights = malloc(3 * n * sizeof *weights), *values = weights + n, *exact = values + n;
    if (!weights) abort();
    double link = 1 + h * h / 4, weight = 0, value = 0;
    for (long i = 1; i < n; i++) {
        double x = i * h, middle = x + h / 2, next, source;
        if (i <= j) {
            double sine = sin(5 * x), cosine = cos(5 * x);
            exact[i] = sine;
            source = -h * h * (10 * x * cosine - 25 * (1 + x * x) * sine);
            next = i == j ? cut : 1 + middle * middle;
        } else {
            double sine = sin(3 * x), cosine = cos(3 * x);
            exact[i] = cosine;
            source = h * h * (3 * sine / (2 + x) + 9 * log(2 + x) * cosine);
            next = log(2 + middle);
        }
        if (i == j) source = source * (0.5 + before / h) - shift;
        if (i == j + 1) source = source * (0.5 + after / h) + shift - h * flux_jump;
        double pivot = 1 / (link + next - link * weight);
        weights[i] = weight = next * pivot;
        values[i] = value = (source + link * value) * pivot;
        link = next;
    }
    double error = 0;
    value = cos(3);
    for (long i = n - 1; i > 0; i--) {
        values[i] = value = values[i] + weights[i] * value;
        if (fabs(value - exact[i]) > error) error = fabs(value - exact[i]);
    }
    free(weights);
    return error;
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    int repeats = atoi(arguments[2]);
    double seconds[repeats], error = NAN;
    for (int repeat = 0; repeat < repeats; repeat++) {
        double start = now();
        error = error_on(atol(arguments[1]));
        seconds[repeat] = now() - start;
    }
    printf("{\"seconds\": %.6e, \"error\": %.6e}\n", median(seconds, repeats), error);
}
