#!/usr/bin/env bash
# The recipe of the web players, which `./dev` runs. It is a part of their source hash.
#   build   builds them into runtime/player/bundle, unless they are fresh
#   force   builds them even so
#   fresh   succeeds if the bundle is what today's sources were built into
#   hash    prints the source hash
#   lint    runs clippy for wasm32
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/install.sh

web=runtime/player/web
tools=$web/node_modules/.bin
built=target/web/bundle
bundle=runtime/player/bundle
# One module for each kind of world. Each has every feature, until `publish` links it for a scene.
players=(planets flat)

is_debian_12() { grep -qs '^12' /etc/debian_version; }

# Runs a cargo command on one of the players, for wasm32; further arguments go to the compiler.
wasm_cargo() {
  local command=$1 player=$2 cargo=(cargo) options=() flags=(-Ctarget-feature=+simd128)
  shift 2
  if [[ -d $(rustc --print target-libdir --target wasm32-unknown-unknown) ]]; then
    :
  elif ((EUID == 0)) && is_debian_12; then
    # Debian's compiler builds the standard library from source, which also leaves out its panic text.
    install_packages rustc-web cargo-web rust-web-src rust-web-clippy
    local debian lld
    debian=$(dirname "$(dpkg -L rustc-web | grep 'bin/rustc$')")
    lld=$(find "$(rustc --print sysroot)" -name rust-lld -print -quit)
    cargo=(env RUSTC="$debian/rustc" RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$lld")
    # Called by its own name, since `cargo clippy` would find rustup's.
    if [[ $command == clippy ]]; then cargo+=(CARGO="$debian/cargo" "$debian/cargo-clippy"); else cargo+=("$debian/cargo"); fi
    options=("-Zbuild-std=std,panic_abort" -Zbuild-std-features=optimize_for_size)
    flags+=(-Zunstable-options -Cpanic=immediate-abort "--remap-path-prefix=$("$debian/rustc" --print sysroot)/lib/rustlib=rust")
  else
    rustup target add wasm32-unknown-unknown
  fi
  [[ $command == rustc ]] && options+=(--crate-type cdylib)
  flags+=("--remap-path-prefix=$PWD=farfield" "--remap-path-prefix=$HOME=home")
  local registry
  for registry in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*; do flags+=("--remap-path-prefix=$registry=crates"); done
  CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f'; echo "${flags[*]}") \
    "${cargo[@]}" "$command" --locked -p farfield-player --profile web --target wasm32-unknown-unknown \
    --features "only-$player" --target-dir target/web "${options[@]}" -- "$@"
}

# Builds the module of one of the players. The first one's glue serves them all.
build_module() {
  say "building the web player: $1"
  local bound=target/web/bound compiled=target/web/wasm32-unknown-unknown/web/farfield_player.wasm
  # These passes move work about for real registers. In wasm, which the browser optimises again, they only add bytes.
  # The data follows the stack. With a stack of under 1 MiB, each of its addresses takes three bytes and not four.
  wasm_cargo rustc "$1" -Clink-arg=-zstack-size=983040 -Cllvm-args=-{disable-lsr,disable-machine-licm,enable-pre=false,enable-load-pre=false,inlinehint-threshold=100} -Clink-arg=--emit-relocs
  cargo run --locked -q -p farfield-bindgen --example bindgen -- $compiled $bound
  [[ $1 != "${players[0]}" ]] || cp $bound/engine.{js,d.ts} $web/generated/
  node $web/rename.mjs $web/generated/engine.js $bound/engine.js $bound/engine_bg.wasm
  local features=(--enable-{simd,bulk-memory,nontrapping-float-to-int,reference-types,multivalue,sign-ext})
  # Brotli packs code that repeats better than the calls and the locals that would stand for it.
  local repeating=(--always-inline-max-function-size=6 --one-caller-inline-max-function-size=200 --skip-pass={local-cse,merge-locals,merge-similar-functions})
  local passes=(--flatten --rereloop -Oz -Oz --gufa -Oz)
  $tools/wasm-opt "${features[@]}" "${repeating[@]}" --duplicate-import-elimination --low-memory-unused --zero-filled-memory \
    "${passes[@]}" "${passes[@]}" --strip-producers --strip-target-features $bound/engine_bg.wasm -o $bound/small.wasm
  $tools/wasm-dis "${features[@]}" $bound/small.wasm | node $web/constants.mjs | node $web/order.mjs >$bound/quick.wat
  $tools/wasm-opt "${features[@]}" --quiet --optimize-level=2 --shrink-level=2 $bound/quick.wat -o "$built/$1.wasm"
  cargo run --locked -q -p farfield-bindgen --example allocate_locals -- "$built/$1.wasm"
  cargo run --locked -q -p farfield-bindgen --example link_table -- $compiled "$built/$1.wasm"
}

build_players() {
  install_web_tools
  cargo fetch --locked
  rm -rf $built
  mkdir -p $built $web/generated
  local player esbuild=("$tools/esbuild" --format=esm --target=es2022 --log-level=warning)
  for player in "${players[@]}"; do build_module "$player"; done
  $tools/tsc -p $web
  node $web/glue.mjs $web/generated/engine.js $built/*.wasm
  local style script name
  for style in $web/visit/style.css "$web"/features/*/style.css; do
    $tools/esbuild "$style" --log-level=warning --minify >"$web/generated/$(basename "${style%/style.css}").txt"
  done
  for script in $web/player.ts $web/visit/main.ts "$web"/features/*/main.ts; do
    name=$(basename "${script%/main.ts}" .ts)
    # Only `#private` members and those that begin with `__wbg` are shortened. No browser API has such a name.
    "${esbuild[@]}" "$script" --bundle --minify --mangle-props=^__wbg |
      # A second minifier takes off another twentieth.
      $tools/terser --module --ecma 2022 --compress passes=3,unsafe_arrows --mangle --output "$built/$name.js"
  done
  "${esbuild[@]}" $web/embed.ts --outfile=$built/farfield.js
  "${esbuild[@]}" $web/bench.ts --outfile=$built/farfield-bench.js
  cp $web/farfield.d.ts $built/
  if grep -aF -e "$PWD/" -e "$HOME/" -e registry/src -l $built/*; then fail "the web player holds a local path"; fi
}

hash_files() { LC_ALL=C sort | xargs sha256sum; }
hash_all() { sha256sum | cut -d' ' -f1; }

# A hash of all that the web players are built from, and of nothing that only the editor uses.
source_hash() {
  { { find formats/src shaders/src runtime/{world,engine,player,linker}/src runtime/player/bindgen/examples -type f \
        -name '*.rs' ! -name tests.rs ! -path 'formats/src/document/*' ! -path 'runtime/player/src/native/*'
      find $web $web/{visit,features/*} -maxdepth 1 -type f \( -name '*.ts' -o -name '*.mjs' -o -name '*.css' -o -name tsconfig.json \)
      echo runtime/player/build.sh
    } | hash_files
    # The manifests and the lock file also list the editor's crates, so these take just the players' part.
    cargo tree --locked -p farfield-player --all-features --target wasm32-unknown-unknown -e normal,no-proc-macro \
      --prefix none -f '{p} {f}' | sed 's/ ([^)]*)//g' | LC_ALL=C sort -u
    cargo tree --locked -p farfield-bindgen --depth 1 --prefix none | grep '^wasm-bindgen'
    awk '/^\[/ { wanted = /^\[(workspace\.package|profile\.release\]|profile\.web)/ } wanted && /^[^#]/' Cargo.toml
    awk '/^\[/ { wanted = /^\[features/ } wanted && /^[^#]/ && !/^document/' {formats,runtime/{world,engine,player}}/Cargo.toml
    grep -oE '"(binaryen|esbuild|terser)": "[^"]*"' $web/package.json
  } | hash_all
}

# The glue's types are committed with the bundle, so that TypeScript is checked without a build.
bundle_hash() { find $bundle $web/generated/engine.d.ts -type f ! -name sources.sha256 | hash_files | hash_all; }

hashes() {
  local sources outputs
  sources=$(source_hash) && outputs=$(bundle_hash) && printf '%s sources\n%s bundle\n' "$sources" "$outputs"
}

is_fresh() { hashes | cmp -s - $bundle/sources.sha256; }

rebuild() {
  build_players
  cp $built/* $bundle/
  hashes >$bundle/sources.sha256
}

case ${1:-} in
  build) if is_fresh; then echo "The web players are fresh." >&2; else rebuild; fi ;;
  force) rebuild ;;
  fresh) is_fresh ;;
  hash) source_hash ;;
  lint) wasm_cargo clippy flat -D warnings; wasm_cargo clippy planets -D warnings ;;
  *) fail "usage: $0 build|force|fresh|hash|lint" ;;
esac
