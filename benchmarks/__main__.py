"""Generates every workload in a temporary folder, and prints the tables of docs/performance.md."""

import argparse
import tempfile
from pathlib import Path

from .books import rule_books
from .games.study import arenas, games
from .lengths import lengths
from .maps import maps
from .measure import Settings
from .orders import orders
from .paper import nested_dfs
from .plant import signals
from .product import whole_product
from .public.study import public
from .races import against_reading, against_rivals, growth
from .release import against_release
from .routes import fleets, routes

STUDIES = {
    "rivals": against_rivals,
    "books": rule_books,
    "signals": signals,
    "release": against_release,
    "reading": against_reading,
    "growth": growth,
    "product": whole_product,
    "maps": maps,
    "routes": routes,
    "public": public,
    "lengths": lengths,
    "fleets": fleets,
    "orders": orders,
    "arenas": arenas,
    "games": games,
    "paper": nested_dfs,
}

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("--only", nargs="+", choices=STUDIES, default=list(STUDIES))
parser.add_argument("--seeds", type=int, default=3, help="how many, from 0 (default: 3)")
parser.add_argument("--books", type=Path, metavar="FOLDER", help="of rule books, for the study of that name")
parser.add_argument("--games", type=Path, metavar="FOLDER", help="of rule books with inputs, for that study")
parser.add_argument("--release", metavar="PYTHON", help="one that has an earlier release, to compare with")
parser.add_argument("--instances", type=Path, metavar="FOLDER", help="of routing files, for the study public")
parser.add_argument("--names", nargs="+", default=(), metavar="NAME", help="only these of the instances")
parser.add_argument("--one-trip", action="store_true", help="say tsp and atsp instances as one finite trip")
arguments = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    settings = Settings(
        Path(scratch),
        arguments.seeds,
        arguments.books,
        arguments.release,
        arguments.instances,
        arguments.names,
        arguments.one_trip,
        arguments.games,
    )
    for study in arguments.only:
        STUDIES[study](settings)
