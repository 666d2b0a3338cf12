import subprocess
import sys

PROGRAM = """
import sys
from mipheur.cli.deferred_imports import defer_seldom_used_imports
defer_seldom_used_imports()
import numpy, scipy.sparse
assert not {"unittest", "numpy.polynomial.chebyshev", "numpy.f2py.f2py2e"} & set(sys.modules)
from numpy.polynomial import Polynomial
numpy.testing.assert_equal(Polynomial([1, 2])(3), 7)
"""


def test_deferred_parts_of_numpy_are_not_loaded_with_scipy_and_work_when_they_are_used():
    subprocess.run([sys.executable, "-c", PROGRAM], check=True)
