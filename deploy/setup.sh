# shellcheck shell=bash
# Sourced from the project's root by the scripts that install and build.

# as_root COMMAND...
as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# install_packages NAME...: installs the Debian packages that are missing. Servers among them, which only the
# tests start, are neither started nor enabled.
install_packages() {
    local name missing=()
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian, so the equivalents of these must be installed already: $*" >&2
        return 0
    fi
    for name in "$@"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null | grep -qx installed || missing+=("$name")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)) && ! command -v sudo >/dev/null; then
        echo "Packages are missing, and there is no sudo. Run this as root, then try again:" >&2
        echo "  $PWD/deploy/packages/install.sh ${missing[*]}" >&2
        return 1
    fi
    echo "Installing ${missing[*]}" >&2
    as_root deploy/packages/install.sh "${missing[@]}" >&2
}

# install_lists NAME...: the same for the packages in deploy/packages/NAME.txt.
install_lists() {
    local list names=()
    for list in "$@"; do
        mapfile -t -O "${#names[@]}" names < <(grep -v '^#' "deploy/packages/$list.txt")
    done
    install_packages "${names[@]}"
}

# unpack_package NAME FOLDER: puts a Debian package's files in a folder, unless that exists, and installs nothing.
unpack_package() {
    [[ -d $2 ]] && return 0
    command -v apt-get >/dev/null || return 0
    local download=$2.download
    mkdir -p "$download"
    (cd "$download" && { apt-get download -qq "$1" || { as_root apt-get update -qq && apt-get download -qq "$1"; }; }) >&2
    dpkg-deb --extract "$download/$1"_*.deb "$download/files"
    mv "$download/files" "$2"
    rm -r "$download"
}

# install_node_packages: those of package-lock.json. A Node.js from elsewhere than Debian is left as it is.
install_node_packages() {
    [[ node_modules/.package-lock.json -nt package-lock.json ]] && return 0
    command -v npm >/dev/null || install_packages npm || return
    npm ci --ignore-scripts --no-audit --no-fund >&2
}

# configure FOLDER CMAKE_OPTION...: a folder that is configured already keeps its generator.
configure() {
    local folder=$1
    shift
    CMAKE_GENERATOR=Ninja cmake -S . -B "$folder" --log-level=WARNING "$@" >&2
}

# build FOLDER [TARGET...]
build() {
    local folder=$1
    shift
    cmake --build "$folder" --parallel "${JOBS:-$(nproc)}" ${1:+--target} "$@" >&2
}
