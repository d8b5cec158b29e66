"""How read_log grows with a file, and what it costs beside a bare pandas.read_csv.

Run with `python tests/benchmarks/log_reader.py`. Linear growth gives ratios near 4.
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

import markovq_helpers as mq

SMALL, LARGE = 250_000, 1_000_000
SPELLINGS = {"numbers": None, "ISO dates": "%Y-%m-%d %H:%M:%S", "day first": "%d/%m/%Y %H:%M:%S"}


def write_log(path, rows, spelling):
    rng = np.random.default_rng(1)
    arrival = rng.exponential(30, rows).cumsum().round(2)
    if spelling:
        arrival = pd.to_datetime(1_700_000_000 + arrival.astype(int), unit="s").strftime(spelling)
    log = pd.DataFrame({"arrival": arrival, "service (s)": rng.exponential(20, rows).round(2)})
    log.to_csv(path, index=False)


def measure(reader, path):
    """Processor time and peak memory, from separate runs since tracing slows the reader."""
    started = time.process_time()
    reader(path)
    seconds = time.process_time() - started
    tracemalloc.start()
    reader(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak / 1e6])


def main():
    mq.read_log(b"arrival\n1")  # so that imports are not timed
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for name, spelling in SPELLINGS.items():
            write_log(path, SMALL, spelling)
            small = measure(mq.read_log, path)
            write_log(path, LARGE, spelling)
            large, bare = measure(mq.read_log, path), measure(pd.read_csv, path)
            print(f"{name}: {LARGE:,} rows take {large[0]:.1f} s and {large[1]:.0f} MB")
            for label, ratio in ((f"{SMALL:,} rows", large / small), ("read_csv", large / bare)):
                print(f"  against {label}: time × {ratio[0]:.1f}, memory × {ratio[1]:.1f}")


if __name__ == "__main__":
    main()
