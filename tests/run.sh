#!/bin/bash
# Usage: tests/run.sh [CMAKE_OPTION...]
# Installs what is missing, builds into build/ (or $BUILD), and runs every test.
set -euo pipefail
cd "$(dirname "$0")/.."
. deploy/setup.sh
folder=${BUILD:-build}

install_lists build test
configure "$folder" -DELASTICA_TESTS=ON "$@"
build "$folder"

# Installing OpenBLAS would make it the whole machine's BLAS, so the tests get a copy of their own.
unpack_package libopenblas0-pthread "$folder/openblas"

failed=()
for suite in "$folder"/test_*; do
    echo "== $suite"
    "$suite" 2>&1 || failed+=("$suite")
done
echo "== tests/e2e"
ELASTICAD=$(realpath "$folder/elasticad") /usr/bin/python3 -m pytest -q || failed+=(tests/e2e)

if ((${#failed[@]})); then
    echo "Failed: ${failed[*]}" >&2
    exit 1
fi
