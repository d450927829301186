#!/bin/bash
# Usage: deploy/run.sh [FLAG...]
# Installs what is missing, builds build/elasticad, and serves with the given flags.
set -euo pipefail
caller=$PWD
cd "$(dirname "$0")/.."
. deploy/setup.sh

install_lists build
configure build
build build elasticad

# Paths among the flags are relative to the caller's folder.
daemon=$PWD/build/elasticad
cd "$caller"
exec "$daemon" "$@"
