"""The long form of the readers' fuzz tests: `python tests/fuzz.py [SECONDS]` of CPU time for each reader."""

import random
import sys
import time
import traceback
from itertools import count

from formats.faulttree import test_fuzzing as trees
from formats.tables import test_life_data as tables
from formats.yaml import test_fuzz as models

ROUNDS = models.ROUNDS


def fault_trees(seed, *files):
    chance = random.Random(seed)
    for file in chance.choices(files, k=ROUNDS):
        trees.is_read(trees.damaged(file, chance), file)


READERS = {
    "YAML": models.test_damaged_files,
    "Galileo": lambda seed: fault_trees(seed, "tree.dft", "dynamic.dft"),
    "Open-PSA": lambda seed: fault_trees(seed, "tree.xml"),
    "Tables": lambda seed: tables.fuzz(ROUNDS, seed),
}


def main(seconds=600):
    faults = 0
    for name, reader in READERS.items():
        end = time.process_time() + float(seconds)
        for seed in count(1000):
            try:
                reader(seed)
            except Exception:
                faults += 1
                print(f"{name}, seed {seed}: {traceback.format_exc(-3)}", flush=True)
            if time.process_time() > end:
                print(f"{name}: {(seed - 999) * ROUNDS:,} files", flush=True)
                break
    return f"{faults} faults" if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
