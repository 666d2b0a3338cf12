"""Whether a quadratic objective is convex."""

import numpy as np
from scipy import sparse

_LARGEST_DENSE = 1500  # columns
_ROUNDING = 1e-10  # of the largest entry: what rounding may leave of a zero eigenvalue


def concavity(quadratic: sparse.csr_array) -> float:
    """An amount that makes Q positive semidefinite when it is added to the diagonal. It is 0 if Q is already."""
    used = np.flatnonzero(np.diff(quadratic.indptr))
    matrix = quadratic[used][:, used]
    noise, diagonal = _ROUNDING * np.abs(matrix.data).max(), matrix.diagonal()
    by_discs = float((abs(matrix).sum(axis=1) - np.abs(diagonal) - diagonal).max())  # Gershgorin's
    if by_discs <= noise:
        return 0.0
    if len(used) <= _LARGEST_DENSE:
        least = float(np.linalg.eigvalsh(matrix.toarray())[0])
        return -least if least < -noise else 0.0
    return (
        0.0 if diagonal.min() > 0 and _is_definite(matrix + noise * sparse.eye_array(len(used))) else by_discs
    )


def square_root(quadratic: sparse.csr_array) -> sparse.csr_array | None:
    """A matrix R with ``R.T @ R == Q``, by Cholesky's method with pivoting. None if Q is large or not convex."""
    from scipy.linalg.lapack import dpstrf  # which is slow to import

    used = np.flatnonzero(np.diff(quadratic.indptr))
    if len(used) > _LARGEST_DENSE or concavity(quadratic) > 0:
        return None
    triangle, order, rank, _ = dpstrf(quadratic[used][:, used].toarray())
    root = sparse.coo_array(np.triu(triangle)[:rank])
    return sparse.csr_array((root.data, (root.row, used[order - 1][root.col])), (rank, quadratic.shape[1]))


def _is_definite(matrix: sparse.csr_array) -> bool:
    """It is, if elimination along the diagonal meets only positive pivots."""
    from scipy.sparse.linalg import splu  # which is slow to import

    try:
        factors = splu(
            matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
    except RuntimeError:
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())
