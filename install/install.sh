#!/bin/sh
# Installs xlrel for this user on Linux or a Mac. It needs Python 3.11 or later, and no sudo.
set -eu

for python in python3 python3.14 python3.13 python3.12 python3.11; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        exec "$python" -I "$(dirname -- "$0")/bootstrap.py"
    fi
done
echo "xlrel needs Python 3.11 or later. Install it from python.org or your package manager, and run this again." >&2
exit 1
