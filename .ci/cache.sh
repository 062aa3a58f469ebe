# shellcheck shell=bash
# Keeps the compiled third-party crates outside the checkout, so that a fresh clone need not build them.
# Nothing depends on it. The project's own crates are never kept: cargo tells whether those are fresh by
# their files' times, which mean nothing in another checkout.

# An empty FARFIELD_BUILD_CACHE turns it off.
build_cache=${FARFIELD_BUILD_CACHE-${XDG_CACHE_HOME:-$HOME/.cache}/farfield-build}

cache_key() { { rustc -vV; cat Cargo.lock Cargo.toml; } | sha256sum | cut -d' ' -f1; }

# Cargo builds again whatever is out of date, so a cache of any age is safe to start from.
restore_build_cache() {
  [[ -n $build_cache && -f $build_cache/target.tar && ! -d target/debug ]] || return 0
  tar -xf "$build_cache/target.tar" || rm -rf target/debug target/web
}

save_build_cache() {
  [[ -n $build_cache && -d target/debug && $(cat "$build_cache/key" 2>/dev/null) != "$(cache_key)" ]] || return 0
  local draft=$build_cache/target.tar.$$
  if mkdir -p "$build_cache" &&
    find target/debug target/web \( -name '*farfield*' -o -name incremental -o -name examples -o -name '*.rcgu.o' \) -prune \
      -o -type f \( -path '*/.fingerprint/*' -o -path '*/build/*' -o -path '*/deps/*.*' \) -print0 |
    tar -cf "$draft" --format=posix --null -T - &&
    mv "$draft" "$build_cache/target.tar"; then
    cache_key >"$build_cache/key"
  else
    rm -f "$draft"
    echo "note: the build cache in $build_cache could not be written" >&2
  fi
}
