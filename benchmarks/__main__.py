"""Generates every workload in a temporary folder, and prints the tables of docs/performance.md."""

import argparse
import tempfile
from pathlib import Path

from .maps import maps
from .paper import nested_dfs
from .product import whole_product
from .races import against_reading, against_rivals, growth

STUDIES = {
    "rivals": against_rivals,
    "reading": against_reading,
    "growth": growth,
    "product": whole_product,
    "maps": maps,
    "paper": nested_dfs,
}

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("--only", nargs="+", choices=STUDIES, default=list(STUDIES))
parser.add_argument("--seeds", type=int, default=3, help="how many, from 0 (default: 3)")
arguments = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    for study in arguments.only:
        STUDIES[study](Path(scratch), arguments.seeds)
