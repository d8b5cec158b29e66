"""Importing the package, against importing only the libraries that it loads."""

import subprocess
import sys
import time

CASES = {
    "import markovq_helpers": "import markovq_helpers as mq",
    "and load every name": "import markovq_helpers as mq; [getattr(mq, n) for n in mq.__all__]",
}
LIST_MODULES = "; import sys; print(*(n for n in sys.modules if not n.startswith('markovq')))"
IMPORT_ALL = """
import sys
for name in sys.argv[1:]:
    try:
        __import__(name)
    except ImportError:  # an alias that its library registers later
        pass
"""


def run(*arguments):
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start, done.stdout.decode()


def main():
    for name, code in CASES.items():
        libraries = run(code + LIST_MODULES)[1].split()
        pairs = [(run(code)[0], run(IMPORT_ALL, *libraries)[0]) for _ in range(7)]
        ours, theirs = map(min, zip(*pairs, strict=True))
        print(f"{name}: {ours:.2f} s, {ours / theirs:.2f} times its libraries")
