"""Queues: exact formulas, open networks and a fast simulator."""

from .blocking import tandem
from .erlang import erlang_b, erlang_c
from .jackson import JacksonNetwork
from .markovian import Queue
from .mg1 import MG1
from .simulation import simulate_queue
from .sizing import fewest_servers

__all__ = [
    "MG1",
    "JacksonNetwork",
    "Queue",
    "erlang_b",
    "erlang_c",
    "fewest_servers",
    "simulate_queue",
    "tandem",
]
