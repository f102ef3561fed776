# Tests the plugins on Linux, Windows and macOS, and packages them where the tests pass.
# A tag publishes the zips as a release, once every system has passed.
name: Package

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    name: ${{ matrix.name }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # Debian 12, so that the plugins load with C libraries older than the runner's.
          - name: linux-x86_64
            os: ubuntu-latest
            container: rust:bookworm
          - name: windows-x86_64
            os: windows-latest
          - name: windows-aarch64
            os: windows-11-arm
          - name: macos-universal
            os: macos-latest
            options: --universal
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    steps:
      - name: Keep line ends as they were committed
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - name: Install a display with software OpenGL, for the editor's tests
        if: runner.os == 'Linux'
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends python3 xvfb xauth libgl1 libegl1 \
            libgl1-mesa-dri libglx-mesa0 libx11-xcb1 libxcursor1 libxkbcommon-x11-0
      - run: rustup update stable --no-self-update
      - run: rustup default stable
      - if: runner.os == 'macOS'
        run: rustup target add x86_64-apple-darwin aarch64-apple-darwin
      - run: cargo xtask test
      - run: cargo xtask package ${{ matrix.options }}
      - uses: actions/upload-artifact@v6
        with:
          name: westfold-${{ matrix.name }}
          path: target/package/*.zip
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v6
        with:
          path: zips
          merge-multiple: true
      - name: Publish the zips, with the install steps as the notes
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          { echo '```text'; cat xtask/src/INSTALL.txt; echo '```'; } > notes.md
          gh release create "$GITHUB_REF_NAME" zips/*.zip --verify-tag \
            --title "Westfold $GITHUB_REF_NAME" --notes-file notes.md
