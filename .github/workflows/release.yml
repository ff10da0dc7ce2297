# Builds an archive of the three commands for each system. A tag also makes a draft release of them.
name: Release

on:
  push:
    tags: ["v*"]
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
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc }
          - { runner: macos-latest, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update && rustup default stable
      - run: cargo test --locked --test cases recorded
      - run: cargo install --path . --locked --target ${{ matrix.target }} --root installed
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: installed/bin
          if-no-files-found: error

  archive:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: target/built
      - run: for built in target/built/*; do .ci/archive "$built" "target/archives/bc11-${built##*/}"; done
      - uses: actions/upload-artifact@v4
        with:
          name: archives
          path: target/archives
          if-no-files-found: error
      - if: github.ref_type == 'tag'
        run: gh release create "$GITHUB_REF_NAME" target/archives/* --draft --title "bc11 $GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
