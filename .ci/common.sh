# shellcheck shell=bash
# What .ci/run and .ci/cross share.

step() { printf '\n== %s\n' "$*"; }

# Installs those of the named Debian packages that are missing.
install_packages() {
    local package apt missing=()
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install --no-install-recommends "${missing[@]}"
}
