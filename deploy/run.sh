#!/bin/bash
# Usage: deploy/run.sh [FLAG...]
# Installs what is missing, builds build/elasticad and its reader of STEP files, and serves with the given flags.
set -euo pipefail
caller=$PWD
cd "$(dirname "$0")/.."
. deploy/setup.sh

install_lists build
configure build
targets=(elasticad)
if [[ $(cmake --build build --target help) == *elasticad-cad* ]]; then targets+=(elasticad-cad); fi
build build "${targets[@]}"

# Paths among the flags are relative to the caller's folder.
daemon=$PWD/build/elasticad
cd "$caller"
exec "$daemon" "$@"
