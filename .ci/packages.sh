# Shared by the scripts in this folder.

# Installs those of the named Debian packages that are missing.
need() {
  local package missing=()
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  if ((${#missing[@]})); then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}"
  fi
}

# Runs a cargo command with Debian's Rust, which can build the standard library for any target.
cross_cargo() {
  need rustc-web cargo-web rust-web-src
  RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target/cross /usr/bin/cargo "$@"
}
