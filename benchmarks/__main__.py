"""Generates every workload in a temporary folder, and prints the tables of docs/performance.md."""

import argparse
import tempfile
from pathlib import Path

from .books import rule_books
from .maps import maps
from .measure import Settings
from .paper import nested_dfs
from .product import whole_product
from .races import against_reading, against_rivals, growth
from .release import against_release
from .routes import fleets, routes

STUDIES = {
    "rivals": against_rivals,
    "books": rule_books,
    "release": against_release,
    "reading": against_reading,
    "growth": growth,
    "product": whole_product,
    "maps": maps,
    "routes": routes,
    "fleets": fleets,
    "paper": nested_dfs,
}

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("--only", nargs="+", choices=STUDIES, default=list(STUDIES))
parser.add_argument("--seeds", type=int, default=3, help="how many, from 0 (default: 3)")
parser.add_argument("--books", type=Path, metavar="FOLDER", help="of rule books, for the study of that name")
parser.add_argument("--release", metavar="PYTHON", help="one that has an earlier release, to compare with")
arguments = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    for study in arguments.only:
        STUDIES[study](Settings(Path(scratch), arguments.seeds, arguments.books, arguments.release))
