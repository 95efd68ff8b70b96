#!/bin/sh
# Installs the repaired wheel with no compiler, then the last commit from a git URL, and uses each outside the checkout.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
"$1" -m venv env
wheel=$(ls -t "$root"/dist/*manylinux*.whl | head -n 1)
for source in "--only-binary=:all: $wheel" "git+file://$root"; do
  env/bin/pip install --quiet --disable-pip-version-check $source
  env/bin/spot-minviol plan --free -f '5:GF a' -f '2:FG !a' --html report.html | grep 'Reward 5 of 7'
  grep -q '<svg' report.html
  for modules in 'spot, spot_minviol as mv' 'spot_minviol as mv, spot'; do
    env/bin/python -c "import $modules; assert mv.plan(spot.translate('G a'), ['F a', 'F !a']).reward == 1"
  done
  env/bin/pip uninstall --quiet --yes spot-minviol
  rm report.html
done
