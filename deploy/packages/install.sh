#!/bin/bash
# Usage, as root: install.sh PACKAGE...
# Installs Debian packages, and leaves none of the servers among them running or set to start at boot.
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive

# Debian starts a server on installing it, unless this file forbids that. One that exists is the owner's choice.
policy=/usr/sbin/policy-rc.d
if [[ ! -e $policy ]]; then
    trap 'rm -f "$policy"' EXIT
    printf '#!/bin/sh\nexit 101\n' >"$policy"
    chmod +x "$policy"
fi

new_servers=()
for name in "$@"; do
    if [[ $name =~ ^(haproxy|nginx|postgresql|prometheus)$ && ! -e /lib/systemd/system/$name.service ]]; then
        new_servers+=("$name.service")
    fi
done

apt-get update -qq || echo "Some package lists could not be updated; trying with those at hand." >&2
apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0 "$@"

for unit in "${new_servers[@]}"; do
    rm -f "/etc/systemd/system/multi-user.target.wants/$unit"
done
