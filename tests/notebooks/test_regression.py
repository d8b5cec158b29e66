"""The regression check can fail, and refreshing a chapter is repeatable."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import markovq_helpers
from tests.notebooks.refresh import NOTEBOOKS, refresh


def test_a_solver_that_is_one_percent_wrong_fails_nbval(tmp_path):
    package = tmp_path / "markovq_helpers"
    shutil.copytree(Path(markovq_helpers.__file__).parent, package)
    with (package / "chains" / "stationary.py").open("a", encoding="utf-8") as solver:
        solver.write("\n_right = _eliminate\n_eliminate = lambda rates: _right(rates) * 1.01\n")
    chapter = shutil.copy(NOTEBOOKS / "05_steady_state.ipynb", tmp_path)
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-x", "--nbval", "--nbval-current-env", chapter],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout


def test_a_second_refresh_changes_nothing(tmp_path):
    chapter = Path(shutil.copy(NOTEBOOKS / "00_start_here.ipynb", tmp_path))
    refresh(chapter)
    once = chapter.read_bytes()
    refresh(chapter)
    assert chapter.read_bytes() == once
