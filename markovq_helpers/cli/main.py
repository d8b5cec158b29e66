"""Read the command line."""

import argparse
import sys

from ..errors import ModelError
from .launch import launch


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="markovq",
        description="Open the course in JupyterLab. Other options go to Jupyter.",
        allow_abbrev=False,
    )
    _, jupyter_options = parser.parse_known_args()
    try:
        launch(jupyter_options)
    except (ModelError, OSError) as error:
        sys.exit(f"markovq: {error}")
