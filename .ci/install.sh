# shellcheck shell=bash
# Installs what the contributors' scripts lack. They source this from the repository's root.

say() { printf '\n== %s\n' "$*" >&2; }
fail() { echo "error: $*" >&2; exit 1; }

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "note: this is not Debian, so have your system's versions of these installed: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "installing ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

install_graphics() {
  install_packages xvfb xauth xdotool libgl1-mesa-dri libegl1 libegl-mesa0 libgles2 libgl1 libglx-mesa0 \
    libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2
  [[ -n ${CHROME:-} ]] || command -v chromium >/dev/null || install_packages chromium
  install_packages nginx-light libnginx-mod-http-brotli-static firefox-esr webkit2gtk-driver
}

# The tests of the shaders build ANGLE's translator, which is C++.
install_build_tools() {
  install_packages g++ libclang-dev
}

# The tests of `deploy` run SeaweedFS, an S3 server that Debian does not have.
install_s3_server() {
  local folder=$PWD/target/tools
  PATH+=:$folder/bin
  command -v weed >/dev/null && return
  command -v micromamba >/dev/null || fail "put SeaweedFS's weed on PATH, or install micromamba so that it can be fetched"
  say "installing seaweedfs"
  micromamba create --yes --quiet --prefix "$folder" --channel conda-forge seaweedfs
}

install_web_tools() {
  local web=runtime/player/web
  command -v npm >/dev/null || install_packages nodejs npm
  cmp -s $web/package.json $web/node_modules/.installed && return
  npm install --prefix $web --no-package-lock --no-audit --no-fund
  cp $web/package.json $web/node_modules/.installed
}
