/* hypre's PFMG with conjugate gradients: pfmg FILE DIMENSIONS CELLS ERROR REPEATS.

   The clock runs for the set-up and the solve alone. Untimed trials first find, for each of PFMG's
   usual configurations, the fewest iterations that bring the error within 1% of ERROR. The fastest
   configuration is then timed. */
#include <HYPRE_struct_ls.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>

#include "timing.h"

#define WORLD MPI_COMM_WORLD

/* Weighted Jacobi on Galerkin operators and red-black Gauss-Seidel on 5- or 7-point ones, each with
   and without skipping relaxation on some levels. */
static const struct Choice { int relax, rap, skip; } CHOICES[] = {{1, 0, 1}, {1, 0, 0}, {2, 1, 1}, {2, 1, 0}};

struct Trial { double seconds, error; int iterations; };

static HYPRE_StructMatrix matrix;
static HYPRE_StructVector sources, values;
static HYPRE_Int low[3], high[3];
static long own;
static double *exact, *buffer;

/* Reads this rank's slab of the file's array number `index`. */
static void read_slab(FILE *file, int index, long total, long first, double *slab) {
    fseek(file, (index * total + first) * sizeof *slab, SEEK_SET);
    if (fread(slab, sizeof *slab, own, file) != (size_t)own) MPI_Abort(WORLD, 1);
}

static void load(const char *path, int dimensions, int side) {
    int rank, ranks, last = dimensions - 1;
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &ranks);
    long plane = dimensions == 2 ? side : (long)side * side, total = plane * side;
    for (int axis = 0; axis < dimensions; axis++) high[axis] = side - 1;
    low[last] = side * rank / ranks;
    high[last] = side * (rank + 1) / ranks - 1;
    own = plane * (high[last] - low[last] + 1);
    long first = plane * low[last];
    exact = malloc(own * sizeof *exact);
    buffer = malloc(own * sizeof *buffer);
    FILE *file = fopen(path, "rb");
    if (!file || !exact || !buffer) MPI_Abort(WORLD, 1);

    HYPRE_StructGrid grid;
    HYPRE_StructGridCreate(WORLD, dimensions, &grid);
    HYPRE_StructGridSetExtents(grid, low, high);
    HYPRE_StructGridAssemble(grid);
    HYPRE_StructStencil stencil;
    HYPRE_StructStencilCreate(dimensions, dimensions + 1, &stencil);
    for (int entry = 0; entry <= dimensions; entry++) {
        HYPRE_Int offset[3] = {-(entry == 1), -(entry == 2), -(entry == 3)};
        HYPRE_StructStencilSetElement(stencil, entry, offset);
    }
    HYPRE_StructMatrixCreate(WORLD, grid, stencil, &matrix);
    HYPRE_StructMatrixSetSymmetric(matrix, 1);
    HYPRE_StructMatrixInitialize(matrix);
    for (HYPRE_Int entry = 0; entry <= dimensions; entry++) {
        read_slab(file, 2 + entry, total, first, buffer);
        HYPRE_StructMatrixSetBoxValues(matrix, low, high, 1, &entry, buffer);
    }
    HYPRE_StructMatrixAssemble(matrix);
    HYPRE_StructVectorCreate(WORLD, grid, &sources);
    HYPRE_StructVectorCreate(WORLD, grid, &values);
    HYPRE_StructVectorInitialize(sources);
    HYPRE_StructVectorInitialize(values);
    read_slab(file, 1, total, first, buffer);
    HYPRE_StructVectorSetBoxValues(sources, low, high, buffer);
    HYPRE_StructVectorAssemble(sources);
    HYPRE_StructVectorAssemble(values);
    read_slab(file, 0, total, first, exact);
    fclose(file);
}

static struct Trial solve(struct Choice choice, int iterations) {
    HYPRE_StructSolver gradients, multigrid;
    HYPRE_StructVectorSetConstantValues(values, 0);
    MPI_Barrier(WORLD);
    double start = now();
    HYPRE_StructPFMGCreate(WORLD, &multigrid);
    HYPRE_StructPFMGSetMaxIter(multigrid, 1);
    HYPRE_StructPFMGSetTol(multigrid, 0);
    HYPRE_StructPFMGSetZeroGuess(multigrid);
    HYPRE_StructPFMGSetRelaxType(multigrid, choice.relax);
    HYPRE_StructPFMGSetRAPType(multigrid, choice.rap);
    HYPRE_StructPFMGSetSkipRelax(multigrid, choice.skip);
    HYPRE_StructPCGCreate(WORLD, &gradients);
    HYPRE_StructPCGSetTol(gradients, 0);
    HYPRE_StructPCGSetMaxIter(gradients, iterations);
    HYPRE_StructPCGSetPrecond(gradients, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, multigrid);
    HYPRE_StructPCGSetup(gradients, matrix, sources, values);
    HYPRE_StructPCGSolve(gradients, matrix, sources, values);
    double worst[2] = {now() - start, 0};
    HYPRE_StructPCGDestroy(gradients);
    HYPRE_StructPFMGDestroy(multigrid);

    HYPRE_StructVectorGetBoxValues(values, low, high, buffer);
    for (long i = 0; i < own; i++)
        worst[1] = isfinite(buffer[i]) ? fmax(worst[1], fabs(buffer[i] - exact[i])) : INFINITY;
    MPI_Allreduce(MPI_IN_PLACE, worst, 2, MPI_DOUBLE, MPI_MAX, WORLD);
    return (struct Trial){worst[0], worst[1], iterations};
}

/* Bisects on the number of iterations. Gives infinite seconds if 32 are too few. */
static struct Trial fewest(struct Choice choice, double wanted) {
    struct Trial best = {INFINITY, NAN, 33};
    for (int too_few = 0; best.iterations > too_few + 1;) {
        struct Trial trial = solve(choice, (too_few + best.iterations) / 2);
        if (fabs(trial.error / wanted - 1) < 0.01) best = trial;
        else too_few = trial.iterations;
    }
    return best;
}

int main(int count, char **arguments) {
    MPI_Init(&count, &arguments);
    if (count != 6) MPI_Abort(WORLD, 2);
    HYPRE_Init();
    load(arguments[1], atoi(arguments[2]), atoi(arguments[3]) - 1);

    struct Trial best = {INFINITY, NAN, 0};
    struct Choice choice = CHOICES[0];
    for (size_t index = 0; index < sizeof CHOICES / sizeof *CHOICES; index++) {
        struct Trial trial = fewest(CHOICES[index], atof(arguments[4]));
        if (trial.seconds < best.seconds) best = trial, choice = CHOICES[index];
    }
    if (!best.iterations) MPI_Abort(WORLD, 3);
    int repeats = atoi(arguments[5]), rank;
    double seconds[repeats];
    for (int repeat = 0; repeat < repeats; repeat++) seconds[repeat] = solve(choice, best.iterations).seconds;

    MPI_Comm_rank(WORLD, &rank);
    if (rank == 0)
        printf("{\"seconds\": %.6e, \"error\": %.6e, \"iterations\": %d, \"relax\": %d, \"skip\": %d}\n",
               median(seconds, repeats), best.error, best.iterations, choice.relax, choice.skip);
    HYPRE_Finalize();
    MPI_Finalize();
}
