"""A vertex-centred solver with the paper's law, in 1D to 3D, that shares no code with ours.

The variable DEFECT names the mistakes to plant, with commas between them.
"""

import os
from functools import reduce
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

PLANTED = os.environ.get("DEFECT", "").split(",")
FACES = ["left", "right", "bottom", "top", "back", "front"]


def bug(name):
    return name in PLANTED


def scaled(name):
    """The factor on a datum, from a defect such as `sigma*1.01`."""
    factors = [float(it.split("*")[1]) for it in PLANTED if it.startswith(name + "*")]
    return factors[0] if factors else 1.0


class Grid:
    def __init__(self, problem, n):
        self.problem, self.n, self.d = problem, n, problem.dimension
        self.h, self.axis = 1 / n, problem.normal_axis
        line = np.linspace(0, 1, n + 1)
        self.points = np.array(np.meshgrid(*[line] * self.d, indexing="ij"))
        self.index = np.arange((n + 1) ** self.d).reshape(self.points[0].shape)
        self.widths = [np.r_[0.5, np.ones(n - 1), 0.5] * self.h for _ in range(self.d)]
        self.layer = np.ones(self.index.shape, dtype=int)
        self.j = None
        if problem.layer_count == 2:
            self.cut(problem.interface_1)

    def cut(self, alpha):
        h, self.alpha = self.h, alpha
        self.j = j = int(alpha * self.n + 1e-9)
        phase = alpha * self.n - j
        self.gaps = [phase * h, (1 - phase) * h]
        if bug("snapped-at-late-phases") and phase > 0.76:
            self.gaps = [h, 0.0]
        if bug("distances-swapped"):
            self.gaps.reverse()
        left_at_h = bug("widths-left-at-h") or (
            bug("widths-at-early-phases") and phase < 0.24
        )
        if not left_at_h:
            self.widths[self.axis][[j, j + 1]] = h / 2 + np.array(self.gaps)
        self.layer[self.at(self.axis, slice(j + 1, None))] = 2

    def at(self, axis, part):
        return (slice(None),) * axis + (part,)

    def measure(self, without=None):
        """Each node's volume, or its area across an axis."""
        parts = [
            np.ones(self.n + 1) if a == without else w
            for a, w in enumerate(self.widths)
        ]
        return reduce(np.multiply.outer, parts)

    def field(self, name, time, points=None, layer=None):
        points = self.points if points is None else points
        layer = self.layer if layer is None else layer
        values = np.zeros(layer.shape)
        for k in range(1, self.problem.layer_count + 1):
            inside = layer == k
            values[inside] = getattr(self.problem, f"{name}_{k}")(
                *points[:, inside], *time
            )
            values[inside] *= scaled(f"{name}_{k}") * scaled(name)
        return values

    def moved(self, axis, distance, layer=None):
        """The nodes, with those of one layer or of all moved along an axis."""
        points = self.points.copy()
        points[axis] += distance * (1 if layer is None else self.layer == layer)
        return points

    def beside(self):
        """Whether each node is one of the two beside the interface."""
        near = np.zeros(self.index.shape, dtype=bool)
        if self.j is not None:
            near[self.at(self.axis, slice(self.j, self.j + 2))] = True
        return near


class System:
    """The balances, as entries of a matrix and a right-hand side."""

    def __init__(self, grid):
        self.entries, self.load = [], np.zeros(grid.index.size)

    def add(self, rows, columns, values):
        self.entries.append(
            [np.ravel(part) for part in np.broadcast_arrays(rows, columns, values)]
        )

    def link(self, low, high, conductance, partition=1.0):
        for row, sign in [(low, -1), (high, 1)]:
            self.add(row, high, sign * conductance)
            self.add(row, low, -sign * conductance * partition)

    def matrix(self):
        rows, columns, values = (np.concatenate(part) for part in zip(*self.entries))
        return sparse.csr_matrix((values, (rows, columns)), shape=(self.load.size,) * 2)


def add_links(system, grid, time):
    for axis in range(grid.d):
        shift = np.full(grid.index.shape, grid.h / 2)
        if bug("beta-at-nodes"):
            shift[:] = 0
        if bug("beta-at-nodes-in-2") or bug("beta-at-nodes-in-1"):
            shift[grid.layer == (2 if bug("beta-at-nodes-in-2") else 1)] = 0
        beta = grid.field("beta", time, grid.moved(axis, shift))
        if bug("beta-ignored"):
            beta[:] = 1
        area = grid.measure(without=axis)
        if bug("side-links-of-width-h") and axis != grid.axis:
            widths = np.expand_dims(grid.widths[grid.axis], tuple(range(1, grid.d)))
            whole = area * grid.h / np.moveaxis(widths, 0, grid.axis)
            area = np.where(grid.beside(), whole, area)
        conductance = beta * area / grid.h
        if bug("h-of-one-cell-more"):
            conductance *= 1 + 1 / grid.n
        if grid.j is not None and axis == grid.axis:
            conductance[grid.at(axis, grid.j)] = 0
        low, high = grid.at(axis, slice(-1)), grid.at(axis, slice(1, None))
        if bug("beta-outside-the-divergence"):
            own = grid.field("beta", time)
            for row, other in [(low, high), (high, low)]:
                weight = own[row] * (conductance / beta)[low]
                system.add(grid.index[row], grid.index[row], weight)
                system.add(grid.index[row], grid.index[other], -weight)
            continue
        system.link(grid.index[low], grid.index[high], conductance[low])


def add_interface(system, grid, time, jump_time):
    problem, h, (to_left, to_right) = grid.problem, grid.h, grid.gaps
    low, high = (grid.at(grid.axis, slice(j, j + 1)) for j in (grid.j, grid.j + 1))
    nodes = grid.points[(slice(None), *low)]
    on_it = nodes.copy()
    on_it[grid.axis] = grid.alpha
    minus, plus = (
        grid.field("beta", time, on_it, 0 * grid.layer[low] + k) for k in (1, 2)
    )
    if bug("beta-ignored"):
        minus[:] = plus[:] = 1

    def datum(name):
        at = on_it + h / 2 if bug(f"{name}-shifted") else on_it
        return getattr(problem, f"{name}_1")(*at, *jump_time) * scaled(name)

    jump, flux_jump = datum("jump"), datum("flux_jump")
    partition = problem.partition_1 * (
        scaled("partition") if problem.partition_1 != 1 else 1
    )
    resistance = problem.resistance_1 * scaled("resistance")
    if bug("jump-at-node"):
        jump = jump + problem.u_2(*nodes, *time) - problem.u_2(*on_it, *time)
        jump = jump - problem.u_1(*nodes, *time) + problem.u_1(*on_it, *time)
    if bug("resistance-to-the-outer-flux"):
        jump = jump + resistance * flux_jump
    if bug("jump-inside-the-partition"):
        jump = jump * partition
    if bug("no-corrections"):
        jump, flux_jump = 0 * jump, 0 * flux_jump
    if bug("partition-inverted"):
        partition = 1 / partition
    kept = 1 if bug("partition-without-slope") else partition
    total = kept * to_left / minus + resistance + to_right / plus
    if bug("arithmetic-mean"):
        total = 2 * h / (minus + plus) + resistance
    beyond = minus if bug("betas-swapped") else plus
    area = grid.measure(without=grid.axis)[low]
    system.link(grid.index[low], grid.index[high], area / total, partition)
    carried = area * (jump + flux_jump * to_right / beyond) / total
    system.load[grid.index[low]] -= carried
    system.load[grid.index[high]] += carried - area * flux_jump


def add_volume(system, grid, time):
    volume, axis = grid.measure(), grid.axis
    sigma = grid.field("sigma", time)
    if bug("sigma-shifted"):
        sigma = grid.field("sigma", time, grid.moved(0, grid.h / 2))
    if bug("sigma-on-whole-cells-at-faces"):
        on_a_face = np.isin(grid.points, [0, 1]).any(axis=0)
        sigma = np.where(on_a_face, sigma * grid.h**grid.d / volume, sigma)
    if bug("sigma-left-out-beside"):
        sigma[grid.beside()] = 0
    f = grid.field("f", time)
    for k in (1, 2):
        if bug(f"source-shifted-in-{k}"):
            f = grid.field("f", time, grid.moved(axis, -grid.h / 2, k))
    if bug("source-from-wrong-side"):
        f = grid.field("f", time, layer=np.where(grid.beside(), 1, grid.layer))
    system.add(grid.index, grid.index, volume * sigma)
    system.load -= (volume * f).ravel()


def add_faces(system, grid, time):
    """Gives the Dirichlet value of each node, or NaN."""
    problem, fixed = grid.problem, np.full(grid.index.size, np.nan)
    served = np.zeros(grid.index.size, dtype=bool)
    for number, face in enumerate(FACES[: 2 * grid.d]):
        axis, inward, kind = number // 2, 1 - 2 * (number % 2), problem.faces[face]
        end = 0 if inward > 0 else grid.n
        on_face = grid.at(axis, slice(end, end + 1))
        nodes, points = grid.index[on_face], grid.points[(slice(None), *on_face)].copy()
        if grid.j is not None:
            # A node on the interface is in the first layer, however it was rounded.
            near = np.abs(points[grid.axis] - grid.alpha) < 1e-12
            points[grid.axis][near] = grid.alpha
        value = getattr(problem, f"boundary_{face}")(*points, *time) * scaled(kind)
        if kind == "dirichlet":
            if bug(f"{face}-half-a-cell-in"):
                points[axis] += inward * grid.h / 2
                value = problem.u(*points, *time)
            fixed[nodes] = value
            continue
        area = grid.measure(without=axis)[on_face]
        if bug("side-value-of-layer-1") and hasattr(problem, f"boundary_{face}_1"):
            value = getattr(problem, f"boundary_{face}_1")(*points, *time)
        if bug("one-flux-at-a-corner"):
            area = np.where(served[nodes], 0, area)
            served[nodes] = True
        if bug(f"{kind}-normal-not-outward") and inward > 0:
            value = -value
        if bug("neumann-without-beta") and kind == "neumann":
            value = value * problem.beta(*points, *time)
        if bug(f"{kind}-first-order"):
            system.load[nodes] += (grid.measure() * grid.field("f", time))[on_face]
        system.load[nodes] += area * value
        if kind == "robin":
            h = getattr(problem, f"robin_h_{face}")(*points, *time) * scaled("h")
            system.add(nodes, nodes, h if bug("h-without-the-area") else area * h)
    return fixed


def assemble(grid, t, dt=0.0):
    time = [t] if grid.problem.transient else []
    old = [t - dt] if grid.problem.transient else []
    system = System(grid)
    add_links(system, grid, time)
    if grid.j is not None:
        add_interface(system, grid, time, old if bug("old-jumps") else time)
    add_volume(system, grid, old if bug("old-source") else time)
    fixed = add_faces(system, grid, old if bug("old-boundary") else time)
    return system.matrix(), system.load, fixed


def solve_system(grid, matrix, load, fixed):
    free, u = np.isnan(fixed), np.nan_to_num(fixed)
    load, matrix = (load - matrix @ u)[free], matrix[free][:, free]
    if grid.d < 3 and not bug("iterative") and not bug("loose-tolerance"):
        u[free] = linalg.spsolve(matrix.tocsc(), load)
        return u
    tolerance = 1e-3 if bug("loose-tolerance") else 1e-10 if bug("iterative") else 1e-13
    jacobi = sparse.diags(1 / matrix.diagonal())
    u[free], _ = linalg.bicgstab(matrix, load, rtol=tolerance, M=jacobi, maxiter=2000)
    return u


def evolve(grid, steps):
    """BDF2, after one step of backward Euler."""
    problem = grid.problem
    times, dt = np.linspace(problem.t_start, problem.t_end, steps + 1, retstep=True)
    mass = (grid.measure() * grid.field("capacity", [0.0])).ravel()
    if bug("capacity-ignored"):
        mass = grid.measure().ravel()
    now = before = grid.field(
        "u", [dt if bug("initial-one-step-late") else 0.0]
    ).ravel()
    for start, t in pairwise(times):
        is_first = start == times[0] and not bug("no-starting-step")
        is_euler = is_first or bug("backward-euler")
        lag, past = (dt, now) if is_euler else (dt / 1.5, (4 * now - before) / 3)
        matrix, load, fixed = assemble(grid, t, dt)
        matrix, load = matrix + sparse.diags(mass / lag), load + mass / lag * past
        before, now = now, solve_system(grid, matrix, load, fixed)
    return now


def solve(problem, n, steps=None):
    grid = Grid(problem, n)
    if bug("copies-u"):
        u = grid.field("u", [problem.t_end] if problem.transient else []).ravel()
    elif problem.transient:
        u = evolve(grid, steps)
    else:
        u = solve_system(grid, *assemble(grid, 0.0))
    return grid.points.reshape(grid.d, -1).T, u
