import subprocess
import sys

PROGRAM = """
import sys
from mipheur.processes.environment import defer_seldom_used_imports
defer_seldom_used_imports()
import numpy, scipy.sparse
assert not {"unittest", "numpy.ma.core", "numpy.f2py.f2py2e"} & set(sys.modules)
from numpy.polynomial import Polynomial
numpy.testing.assert_equal(Polynomial([1, 2])(numpy.ma.masked_less([1, 3], 2).sum()), 7)
"""


def test_deferred_parts_of_numpy_are_not_loaded_with_scipy_and_work_when_they_are_used():
    subprocess.run([sys.executable, "-c", PROGRAM], check=True)
