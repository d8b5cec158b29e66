"""Finite Markov chains in continuous and discrete time, and birth-death chains."""

from .paths import SamplePath

__all__ = ["SamplePath"]
