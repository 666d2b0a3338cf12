"""Small models with a quadratic objective, and their optima from brute force."""

import itertools

import numpy as np

from mipheur import Model, ModelBuilder


def random_quadratic(seed, integers=3, continuous=2, convex=False, upper=3):
    """Its rows hold at a random whole point. The first may be an equation."""
    rng, columns = np.random.default_rng(seed), integers + continuous
    factors = rng.integers(-3, 4, (columns, columns))
    lower = -rng.integers(0, 2, columns) * (upper > 1)
    matrix = rng.integers(-3, 4, (2, columns))
    used = matrix @ rng.integers(lower, upper + 1)
    return Model(
        rng.integers(-9, 10, columns),
        matrix,
        row_lower=[used[0] - seed % 2 * 3, -np.inf],
        row_upper=used + np.array([0, 2]),
        lower=lower,
        upper=np.where(np.arange(columns) < integers, upper, 3),
        integer=np.arange(columns) < integers,
        offset=2.5,
        quadratic=factors.T @ factors if convex else factors,
    )


def solutions(model):
    """Each integer point with the stationary point of each face that it leaves, so the optimum is among them."""
    whole, rest = np.flatnonzero(model.integer), np.flatnonzero(~model.integer)
    quadratic, unit = model.quadratic.toarray(), np.eye(model.num_columns)
    sides = np.vstack([model.matrix.toarray(), -model.matrix.toarray(), unit[rest], -unit[rest]])
    limits = np.concatenate([model.row_upper, -model.row_lower, model.upper[rest], -model.lower[rest]])
    sides, limits = sides[np.isfinite(limits)], limits[np.isfinite(limits)]
    ranges = [np.arange(model.lower[j], model.upper[j] + 1) for j in whole]
    points = np.array(list(itertools.product(*ranges))) @ unit[whole]
    faces = (itertools.combinations(range(len(limits)), size) for size in range(len(rest) + 1))
    for face in map(list, itertools.chain.from_iterable(faces)):
        rows = sides[face][:, rest]
        system = np.block([[quadratic[rest][:, rest], rows.T], [rows, np.zeros((len(face), len(face)))]])
        if abs(np.linalg.det(system)) > 1e-9:
            wanted = np.hstack(
                [-(model.cost + points @ quadratic)[:, rest], limits[face] - points @ sides[face].T]
            )
            found = points + np.linalg.solve(system, wanted.T).T[:, : len(rest)] @ unit[rest]
            yield from found[(found @ sides.T <= limits + 1e-9).all(axis=1)]


def value_at(model, x):
    return model.cost @ x + x @ model.quadratic.toarray() @ x / 2 + model.offset


def optimum(model):
    return (min if model.sense == "min" else max)(value_at(model, x) for x in solutions(model))


def assignment(size, seed=0):
    """The model, and each of its solutions."""
    rng, plan = np.random.default_rng(seed), ModelBuilder()
    at = plan.binaries("at", size, size)
    plan.require("placed", at.sum(0) == 1)
    plan.require("taken", at.sum(1) == 1)
    plan.minimize((at * (rng.integers(0, 9, (size, size)) @ at @ rng.integers(0, 9, (size, size)))).sum())
    return plan.build(), np.array(
        [np.eye(size)[list(p)].ravel() for p in itertools.permutations(range(size))]
    )


def ordering(size, seed=0):
    """The same for a linear order. Its columns are shuffled, and some say the opposite of the others."""
    rng = np.random.default_rng(seed)
    pairs = rng.permuted(rng.permutation(list(itertools.combinations(range(size), 2))), axis=1)
    plan = ModelBuilder()
    x = plan.binaries("x", len(pairs))
    ahead = {(a, b): x[j] for j, (a, b) in enumerate(pairs)} | {
        (b, a): 1 - x[j] for j, (a, b) in enumerate(pairs)
    }
    for a, b, c in itertools.combinations(range(size), 3):
        plan.require(f"one{a}{b}{c}", ahead[a, b] + ahead[b, c] + ahead[c, a] <= 2)
        plan.require(f"other{a}{b}{c}", ahead[b, a] + ahead[c, b] + ahead[a, c] <= 2)
    plan.minimize(x @ rng.integers(-9, 10, (len(pairs), len(pairs))) @ x)
    ranks = np.array(list(itertools.permutations(range(size))))
    return plan.build(), 1.0 * (ranks[:, pairs[:, 0]] < ranks[:, pairs[:, 1]])


def regression(columns, held, seed=0):
    """The best subset, with a column for each residual; and the least sum of squares."""
    rng, plan = np.random.default_rng(seed), ModelBuilder()
    data = rng.normal(size=(30, columns)) + rng.normal(size=(30, 1))
    seen = data @ rng.normal(size=columns) / 3
    weight, used = plan.variables("weight", columns, lower=-np.inf), plan.binaries("used", columns)
    residual = plan.variables("residual", 30, lower=-np.inf)
    plan.require("fit", residual == data @ weight - seen)
    plan.require("up", weight <= 20 * used)
    plan.require("down", weight >= -20 * used)
    plan.require("few", used.sum() <= held)
    plan.minimize((residual**2).sum())
    subsets = itertools.combinations(range(columns), held)
    return plan.build(), min(np.linalg.lstsq(data[:, each], seen, rcond=None)[1].item() for each in subsets)
