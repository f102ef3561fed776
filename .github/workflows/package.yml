# Packages the plugins for Linux, Windows and macOS.
#
# UNTRIED: this workflow has never run, and the plugins have been built only on Linux.
name: Package

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An older Ubuntu, so that the plugins load with older C libraries.
          - os: ubuntu-22.04
          - os: windows-latest
          - os: macos-latest
            options: --universal
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - if: runner.os == 'macOS'
        run: rustup target add x86_64-apple-darwin aarch64-apple-darwin
      - run: cargo xtask package ${{ matrix.options }}
      - uses: actions/upload-artifact@v4
        with:
          name: westfold-${{ runner.os }}
          path: target/package/*.zip
          if-no-files-found: error
