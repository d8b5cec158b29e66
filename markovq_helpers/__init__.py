"""Solvers, pictures, sliders and exercise checks for the markovq course.

Use it as ``import markovq_helpers as mq``. The public names are listed in ``__init__.pyi``
and load on first use, so a script that only solves a chain never imports matplotlib.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
