"""The closed forms against those of release 0.2, which had no general solver beside them.

Both packages are loaded into one process and take short turns, so that they meet the same load.
"""

import importlib
import io
import statistics
import subprocess
import sys
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import ModuleType
from unittest.mock import patch

from benchmarks import solver
from benchmarks.timing import Row, best_time

RELEASE = "bab0173"
TURNS, MANY, FEW = 31, 200_000, 100
NOISE = 1.03  # what a package may differ by from itself
KINDS = {
    "Perfectly plastic Mohr-Coulomb": ("mohr_coulomb", {"residual": None}),
    "Brittle Mohr-Coulomb": ("mohr_coulomb", {}),
    "Softening Mohr-Coulomb": ("mohr_coulomb", {"softening_strain": 0.01}),
    "Brittle Mohr-Coulomb in large strain": ("mohr_coulomb", {"large_strain": True}),
    "Brittle Mohr-Coulomb under non-uniform stress": ("mohr_coulomb", {"lateral_ratio": 0.8}),
    "Perfectly plastic Hoek-Brown": ("hoek_brown", {"residual": None}),
    "Brittle Hoek-Brown": ("hoek_brown", {}),
}


def solver_from(folder: str) -> ModuleType:
    """A second `benchmarks.solver`, which uses the package in `folder`."""
    with patch.dict(sys.modules), patch.object(sys, "path", [folder, *sys.path]):
        for name in [*sys.modules]:
            if name.startswith(("tunnelkit", solver.__name__)):
                del sys.modules[name]
        module = importlib.import_module(solver.__name__)
    if not Path(module.tk.__file__).is_relative_to(folder):
        raise RuntimeError(f"tunnelkit came from {module.tk.__file__}, and not from {folder}")
    return module


def one_by_one(solve: Callable, cases: list[tuple], **options: object) -> None:
    for case in cases:
        solve(*case, **options)


def in_turns(work: str, new: Callable, old: Callable, cases: int = 1) -> Row:
    turns = [(best_time(new, 2), best_time(old, 2)) for _ in range(TURNS)]
    ratio = statistics.median(now / then for now, then in turns)
    then = statistics.median(then for _, then in turns) / cases
    return Row(work, ratio * then, "Release 0.2", then, NOISE)


def compared(release: ModuleType) -> Iterator[Row]:
    for kind, (criterion, options) in KINDS.items():
        columns = solver.sample(getattr(solver, criterion.upper()), MANY)
        cases = list(zip(*(column[:FEW].tolist() for column in columns), strict=True))
        both = [getattr(module, criterion) for module in (solver, release)]
        yield in_turns(f"{kind}, {MANY:,} cases", *(partial(f, *columns, **options) for f in both))
        singly = (partial(one_by_one, solve, cases, **options) for solve in both)
        yield in_turns(f"{kind}, one case", *singly, FEW)


def rows() -> list[Row]:
    command = ["git", "archive", "--format=zip", RELEASE, "tunnelkit"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True)
    if archive.returncode:
        sys.exit(f"the topic 'release' needs a clone whose history has commit {RELEASE}")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "dilation is .* looks like radians")
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        return list(compared(solver_from(folder)))
