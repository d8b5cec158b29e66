"""Start JupyterLab on the start page."""

from pathlib import Path

from .course import START_PAGE, working_folder


def launch(jupyter_options: list[str]) -> None:
    """Serve the course until stopped. Jupyter's token and loopback defaults are left on."""
    from jupyterlab.labapp import LabApp

    LabApp.launch_instance([*_course_options(jupyter_options), *jupyter_options])


def _course_options(given: list[str]) -> list[str]:
    """Point Jupyter at the course, except where the user's own options point it elsewhere."""
    names = {option.partition("=")[0].rpartition(".")[2] for option in given}
    if names & {"root_dir", "notebook_dir", "--notebook-dir"}:
        return []
    folder = working_folder(Path.cwd())
    print(f"Your notebooks are in {folder}", flush=True)
    start = [] if "default_url" in names else [f"--LabApp.default_url=/lab/tree/{START_PAGE}"]
    return [f"--ServerApp.root_dir={folder}", *start]
