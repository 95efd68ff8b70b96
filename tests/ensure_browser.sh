#!/bin/sh
# The report's tests need Chromium: the system's own if there is one, or else Playwright's.
# The argument is the folder of the environment's programs.
set -e
for name in chromium chromium-browser google-chrome; do
  command -v "$name" >/dev/null && exit 0
done
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core >/dev/null
else
  "$1/playwright" install chromium
fi
