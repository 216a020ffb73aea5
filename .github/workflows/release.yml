# Builds a binary and a wheel for each platform for a tag such as v0.3.0, and attaches them to a draft release.
#
# This workflow has not been run, and modsgraph has been built and tested only on Linux.
# Start it by hand before the first tag: that builds and tests, and releases nothing.
name: release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # musl, so that the binary runs on the old servers that Islandora 7 lives on.
          - { runner: ubuntu-latest, target: x86_64-unknown-linux-musl }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false

      - name: Install Rust
        run: |
          rustup toolchain install stable --profile minimal --target "$TARGET" --no-self-update
          rustup default stable

      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"

      - name: Install the C compiler for musl
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install --yes musl-tools
          echo "CC_${TARGET//-/_}=musl-gcc" >> "$GITHUB_ENV"

      - name: Check that the tag is the package's version
        if: github.ref_type == 'tag'
        run: grep --fixed-strings --line-regexp "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml

      - name: Build and test
        run: |
          cargo test --release --locked --target "$TARGET"
          cargo build --release --locked --target "$TARGET"

      - name: Build the wheel, and do the main job with it
        run: |
          python -m pip install -r .ci/requirements/install/wheel.txt
          # The static binary runs with any C library, but pip takes a wheel only if its name says so.
          maturin build --release --target "$TARGET" --compatibility manylinux2014 musllinux_1_1 --out dist
          UV_TOOL_BIN_DIR=installed uv tool install --no-index dist/*.whl
          installed/modsgraph migrate examples/repository --defaults mappings/defaults.toml -o types.ttl

      - name: Pack
        run: |
          name="modsgraph-$TARGET"
          binary="target/$TARGET/release/modsgraph"
          if [ "$RUNNER_OS" = Windows ]; then binary="$binary.exe"; fi
          mkdir -p "$name/completions" dist
          cp -r "$binary" README.md LICENSE-APACHE LICENSE-MIT docs "$name"
          "$binary" man > "$name/modsgraph.1"
          "$binary" completions bash > "$name/completions/modsgraph.bash"
          "$binary" completions fish > "$name/completions/modsgraph.fish"
          "$binary" completions zsh > "$name/completions/_modsgraph"
          "$binary" completions powershell > "$name/completions/modsgraph.ps1"
          if [ "$RUNNER_OS" = Windows ]; then 7z a "dist/$name.zip" "$name"; else tar -czf "dist/$name.tar.gz" "$name"; fi

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist/*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true

      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum modsgraph-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes modsgraph-* SHA256SUMS
