// Cell-centred finite volumes on a mesh that is fitted to flat layers, with BDF2 in time.
// The same source takes any dimension, layers and faces, since it asks `mms_value` for the data.
//
//     cc -O2 -c examples/compiled/solver.c
//     jumpwise check --solver 'sh examples/compiled/run.sh solver.o {problem.c} {out} {n}'

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern const int mms_dimension, mms_layer_count, mms_normal_axis, mms_transient;
extern const int mms_has_tensor, mms_has_velocity, mms_nonlinear;
extern const char *const mms_geometry, *const mms_faces[7];
double mms_value(const char *name, int k, const double p[5]);

static const char *const AXES[] = {"x", "y", "z"};
static const char *const FACES[] = {"left", "right", "bottom", "top", "back", "front"};
static const double ORIGIN[5];

static int n, cells, stride[3], *layer_of;
static double *edges[3];
// The symmetric matrix: its diagonal, and each cell's link to the next along each axis.
static double *diagonal, *links[3], *load;

static double *zeros(int count) { return calloc(count, sizeof(double)); }

static double value_of(const char *form, const char *part, int k, const double p[5]) {
    char name[40];
    snprintf(name, sizeof name, form, part);
    return mms_value(name, k, p);
}

static void lacks(int condition, const char *what) {
    if (condition) fprintf(stderr, "%s\n", what), exit(77);
}

static void make_mesh(void) {
    layer_of = calloc(n, sizeof(int));
    cells = 1;
    for (int a = 0; a < mms_dimension; a++) {
        double low = value_of("%s_min", AXES[a], 0, ORIGIN);
        double high = value_of("%s_max", AXES[a], 0, ORIGIN);
        int layers = a == mms_normal_axis ? mms_layer_count : 1;
        stride[a] = cells, cells *= n;
        edges[a] = zeros(n + 1), edges[a][0] = low;
        for (int k = 1, first = 0, last; k <= layers; k++, first = last) {
            double end = k < layers ? mms_value("interface", k, ORIGIN) : high;
            last = fmin(n - layers + k, fmax(first + 1, round(n * (end - low) / (high - low))));
            for (int i = first; i < last; i++) {
                edges[a][i + 1] = end - (end - edges[a][first]) * (last - i - 1) / (last - first);
                if (a == mms_normal_axis) layer_of[i] = k;
            }
        }
    }
}

// Puts a cell's centre in p, and gives its volume.
static double centre(int cell, double p[5]) {
    double volume = 1;
    for (int a = 0; a < mms_dimension; a++) {
        const double *edge = edges[a] + cell / stride[a] % n;
        p[a] = (edge[0] + edge[1]) / 2, volume *= edge[1] - edge[0];
    }
    return volume;
}

// The equations at time t, in which du/dt is rate * u - past.
static void assemble(double t, double rate, const double *past) {
    memset(diagonal, 0, cells * sizeof(double)), memset(load, 0, cells * sizeof(double));
    for (int c = 0; c < cells; c++) {
        double p[5] = {0, 0, 0, t, 0}, volume = centre(c, p);
        int k = layer_of[c / stride[mms_normal_axis] % n];
        // Dividing a layer's equations by every K before it makes the matrix symmetric.
        for (int before = 1; before < k; before++) volume /= mms_value("partition", before, p);
        double capacity = mms_value("capacity", k, p);
        diagonal[c] += volume * (mms_value("sigma", k, p) + capacity * rate);
        load[c] += volume * (capacity * past[c] - mms_value("f", k, p));
        for (int face = 0; face < 2 * mms_dimension; face++) {
            int a = face / 2, side = face % 2, i = c / stride[a] % n;
            double q[5], width = edges[a][i + 1] - edges[a][i], area = volume / width;
            memcpy(q, p, sizeof q), q[a] = edges[a][i + side];
            double near = width / 2 / mms_value("beta", k, q);
            if (i == side * (n - 1)) {
                double g = value_of("boundary_%s", FACES[face], k, q);
                double h = value_of("robin_h_%s", FACES[face], 0, q);
                int is_fixed = !strcmp(mms_faces[face], "dirichlet");
                diagonal[c] += area * (is_fixed ? 1 / near : h / (1 + h * near));
                load[c] += area * g / (is_fixed ? near : 1 + h * near);
            } else if (side) {
                // Inside a layer, the law is that of no interface: K = 1, and the rest is 0.
                int next = c + stride[a], is_cut = a == mms_normal_axis && layer_of[i + 1] > k;
                int law = is_cut ? k : 0;
                double far = (edges[a][i + 2] - q[a]) / 2 / mms_value("beta", k + is_cut, q);
                double K = mms_value("partition", law, q), v = mms_value("flux_jump", law, q);
                double link = area / (K * near + mms_value("resistance", law, q) + far);
                double shift = link * (mms_value("jump", law, q) + v * far);
                links[a][c] = link;
                diagonal[c] += K * link, diagonal[next] += link / K;
                load[c] -= shift, load[next] += (shift - area * v) / K;
            }
        }
    }
}

// Conjugate gradients from u = 0, preconditioned by the diagonal.
static void solve(double *u) {
    double *d = zeros(cells), *Ad = zeros(cells), *r = load, first = 0, old = 1;
    memset(u, 0, cells * sizeof(double));
    for (int iteration = 0; iteration < 100 * cells; iteration++) {
        double size = 0, curvature = 0;
        for (int c = 0; c < cells; c++) size += r[c] * r[c] / diagonal[c];
        if (size <= 1e-32 * (first = fmax(first, size))) break;
        for (int c = 0; c < cells; c++) {
            d[c] = r[c] / diagonal[c] + size / old * d[c];
            Ad[c] = diagonal[c] * d[c];
        }
        for (int a = 0; a < mms_dimension; a++)
            for (int c = 0, next = stride[a]; next < cells; c++, next++)
                Ad[c] -= links[a][c] * d[next], Ad[next] -= links[a][c] * d[c];
        for (int c = 0; c < cells; c++) curvature += d[c] * Ad[c];
        for (int c = 0; c < cells; c++)
            u[c] += size / curvature * d[c], r[c] -= size / curvature * Ad[c];
        old = size;
    }
    free(d), free(Ad);
}

int main(int count, char **arguments) {
    if (count < 2) return fputs("usage: solver CELLS [STEPS]\n", stderr), 2;
    n = atoi(arguments[1]);
    int steps = !mms_transient ? 1 : count > 2 ? atoi(arguments[2]) : n;
    lacks(mms_normal_axis < 0 || strcmp(mms_geometry, "cartesian"), "only flat layers");
    lacks(mms_has_tensor || mms_has_velocity || mms_nonlinear, "only linear diffusion");
    lacks(strcmp(mms_faces[6], "none"), "only a box");
    for (int face = 0; face < 6; face++) lacks(!strcmp(mms_faces[face], "periodic"), "not periodic");

    make_mesh();
    diagonal = zeros(cells), load = zeros(cells);
    for (int a = 0; a < mms_dimension; a++) links[a] = zeros(cells);
    double *u = zeros(cells), *earlier = zeros(cells), *past = zeros(cells);
    double start = mms_value("t_start", 0, ORIGIN), p[5] = {0, 0, 0, start, 0};
    double dt = mms_transient ? (mms_value("t_end", 0, ORIGIN) - start) / steps : 1;
    for (int c = 0; c < cells; c++) centre(c, p), u[c] = mms_value("initial", 0, p);
    // The first step is backward Euler. A steady problem is one step with no capacity.
    for (int step = 1; step <= steps; step++) {
        for (int c = 0; c < cells; c++) {
            past[c] = (step == 1 ? u[c] : 2 * u[c] - earlier[c] / 2) / dt;
            earlier[c] = u[c];
        }
        assemble(start + step * dt, (step == 1 ? 1 : 1.5) / dt, past);
        solve(u);
    }
    for (int c = 0; c < cells; c++) {
        centre(c, p);
        for (int a = 0; a < mms_dimension; a++) printf("%.17g ", p[a]);
        printf("%.17g\n", u[c]);
    }
}
