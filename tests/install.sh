#!/bin/sh
# Installs the repaired wheel with no compiler, then the last commit from a git URL, and uses each outside the checkout.
# The wheel also takes a quick part of the tests. The argument is the Python to install for.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$1" -m venv "$scratch/env"
cd "$scratch"

# Chiefly what leans on Spot, or on the version of Python.
quick_tests="api/test_planning.py api/test_processes.py automata checking/test_check.py cli/test_command.py
  formats/test_spot_arenas.py formats/test_spot_exchange.py games/test_against_spot_games.py layered release/test_promise.py"

install() {
  env/bin/pip install --quiet --disable-pip-version-check "$@"
}

use() {
  env/bin/spot-minviol plan --free -f '5:GF a' -f '2:FG !a' --html plan.html | grep 'Reward 5 of 7'
  env/bin/spot-minviol synthesize --free --inputs a -f 'G(a -> b)' --html strategy.html | grep 'optimal: .* 1 of 1'
  grep -q '<svg' plan.html
  grep -q 'guaranteed' strategy.html
  rm plan.html strategy.html
  for modules in 'spot, spot_minviol as mv' 'spot_minviol as mv, spot'; do
    env/bin/python -c "import $modules; assert mv.plan(spot.translate('G a'), ['F a', 'F !a']).reward == 1"
  done
}

install --only-binary=:all: "$(ls -t "$root"/dist/*manylinux*.whl | head -n 1)"
env/bin/python -c 'import sys, spot; print("Spot", spot.version(), "from PyPI, on Python", sys.version.split()[0])'
use

# A copy, so that the tests cannot import the checkout's package.
cp -R "$root/tests" "$root/examples" "$root/pyproject.toml" .
install pytest pytest-timeout
# Spot's show() needs IPython, which a plain install lacks.
env/bin/pytest --quiet -k 'not picture' $(printf 'tests/%s ' $quick_tests)
rm -r tests examples pyproject.toml
env/bin/pip uninstall --quiet --yes spot-minviol

# This shows that the commit is whole and builds. Unoptimised, that takes half the time.
install "git+file://$root" --config-settings=cmake.build-type=None
use
