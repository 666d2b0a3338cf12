"""What PyInstaller cannot see from the import statements."""

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

# The solvers are imported by name, and their extensions import modules of their own.
hiddenimports = [*collect_submodules("mipheur.backends"), *collect_submodules("pyscipopt")]
# The report's template, and the versions that a study records.
datas = collect_data_files("mipheur", includes=["**/*.jinja"]) + [
    entry for package in ("highspy", "pyscipopt", "numba", "numpy") for entry in copy_metadata(package)
]
# Compiled kernels are kept only where their sources can be read.
module_collection_mode = "pyz+py"
