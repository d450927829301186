#!/bin/bash
# Usage, as root: tests/container/run.sh [BASE.tar]
# Builds the Dockerfile and runs its image, with no container engine or registry. The base is the given
# root file system, or a minimal Debian 12 made from this machine's package sources.
set -euo pipefail
base=${1:+$(realpath "$1")}
cd "$(dirname "$0")/../.."
. deploy/setup.sh

if ((EUID != 0)); then
    echo "Run this as root: it needs chroot and namespaces." >&2
    exit 2
fi
install_packages buildah mmdebstrap procps python3-pytest

work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
export BUILDAH_ISOLATION=chroot
buildah() {
    command buildah --storage-driver vfs --root "$work/storage" --runroot "$work/run" "$@"
}

if [[ -z $base ]]; then
    base=$work/base.tar
    sources=/etc/apt/sources.list.d/debian.sources
    [[ -f $sources ]] || sources=/etc/apt/sources.list
    mmdebstrap --variant=minbase bookworm "$base" "$sources"
fi
empty=$(buildah from scratch)
buildah add --quiet "$empty" "$base" /
buildah commit --quiet --rm "$empty" localhost/base

# Only Docker's image format records a health check.
buildah build --pull-never --format docker --build-arg BASE=localhost/base --tag localhost/elastica .
buildah images localhost/elastica
buildah inspect --type image localhost/elastica >"$work/image.json"

IMAGE_JSON=$work/image.json IMAGE_ROOT=$(buildah mount "$(buildah from --pull-never localhost/elastica)") \
    /usr/bin/python3 -m pytest -q tests/container
