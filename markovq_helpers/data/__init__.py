"""From data to a model: the log reader, estimates, tests of fit and the shipped data sets."""

from .datasets import load_data

__all__ = ["load_data"]
