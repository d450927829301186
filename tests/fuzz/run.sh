#!/bin/bash
# Usage: tests/fuzz/run.sh SECONDS [NAME...]
# Builds the fuzz targets under ASan and UBSan, and runs each (or those named) for that long from its seeds.
# A finding is saved in build-fuzz/findings/, and fails the run. FUZZ_SEED picks the random sequence.
set -euo pipefail
cd "$(dirname "$0")/../.."

seconds=${1:?usage: tests/fuzz/run.sh SECONDS [NAME...]}
shift
names=("$@")
if ((${#names[@]} == 0)); then
    mapfile -t names < <(basename -s .c tests/fuzz/*.c)
fi

cmake -S . -B build-fuzz -G Ninja -DCMAKE_C_COMPILER=clang -DELASTICA_TESTS=ON -DELASTICA_FUZZ=ON \
    -DELASTICA_SANITIZE=address,undefined >/dev/null
cmake --build build-fuzz -j "${JOBS:-$(nproc)}" --target "${names[@]/#/fuzz_}"
mkdir -p build-fuzz/findings

status=0
for name in "${names[@]}"; do
    corpus=build-fuzz/corpus/$name
    log=build-fuzz/$name.log
    arguments=("$corpus")
    mkdir -p "$corpus"
    if [[ -d tests/fuzz/seeds/$name ]]; then arguments+=("tests/fuzz/seeds/$name"); fi
    if [[ -f tests/fuzz/$name.dict ]]; then arguments+=("-dict=tests/fuzz/$name.dict"); fi

    if "build-fuzz/fuzz_$name" -seed="${FUZZ_SEED:-1}" -max_total_time="$seconds" -timeout=30 \
        -artifact_prefix="build-fuzz/findings/$name-" "${arguments[@]}" >"$log" 2>&1; then
        echo "$name: $(tail -n 1 "$log")"
    else
        echo "$name: FAILED" >&2
        tail -n 60 "$log" >&2
        status=1
    fi
done
exit "$status"
