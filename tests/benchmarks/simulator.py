"""Speed of `simulate_queue` beside SimPy and Ciw, and its peak memory.

Each simulator draws its own random
times for M/M/m at load 0.8 and reports the mean wait, in a fresh process. Imports are not timed.
"""

import argparse
import multiprocessing
import random
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor

LOAD = 0.8
# Ours takes so little time that one run is noisy; the median is reported.
REPEATS = {"markovq": 5, "SimPy": 1, "Ciw": 1}


def with_markovq(servers, customers):
    from scipy import stats

    import markovq_helpers as mq

    gaps, service = stats.expon(), stats.expon(scale=LOAD * servers)
    return mq.simulate_queue(gaps, service, servers, customers=customers, seed=1).mean_waiting_time


def with_simpy(servers, customers):
    import simpy

    rng, env, waits = random.Random(1), simpy.Environment(), []
    pool, rate = simpy.Resource(env, servers), 1 / (LOAD * servers)

    def customer():
        arrival = env.now
        with pool.request() as turn:
            yield turn
            waits.append(env.now - arrival)
            yield env.timeout(rng.expovariate(rate))

    def source():
        for _ in range(customers):
            yield env.timeout(rng.expovariate(1))
            env.process(customer())

    env.process(source())
    env.run()
    return statistics.fmean(waits)


def with_ciw(servers, customers):
    import ciw

    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(1)],
        service_distributions=[ciw.dists.Exponential(1 / (LOAD * servers))],
        number_of_servers=[servers],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(customers)
    return statistics.fmean(record.waiting_time for record in simulation.get_all_records())


SIMULATORS = {"markovq": with_markovq, "SimPy": with_simpy, "Ciw": with_ciw}


def peak_megabytes():
    """The most memory that this process has held, interpreter and libraries included."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def measure(name, servers, customers):
    SIMULATORS[name](servers, 100)
    seconds = []
    for _ in range(REPEATS[name]):
        start = time.perf_counter()
        wait = SIMULATORS[name](servers, customers)
        seconds.append(time.perf_counter() - start)
    return customers / statistics.median(seconds), peak_megabytes(), wait


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--customers", type=int, default=1_000_000)
    customers = parser.parse_args().customers
    print("servers  simulator  customers/s  markovq is  peak MB  mean wait")
    for servers in (1, 3):
        speeds = {}
        for name in SIMULATORS:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                speeds[name], peak, wait = process.submit(
                    measure, name, servers, customers
                ).result()
            print(
                f"{servers:7}  {name:9}  {speeds[name]:11,.0f}  "
                f"{speeds['markovq'] / speeds[name]:9.0f}x  {peak:7.0f}  {wait:9.3f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
