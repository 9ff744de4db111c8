name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # RETROFS_REQUIRE_DRIVER turns a missing driver from a skip into a failure.
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, runtime: linux-x64 }
          - { os: ubuntu-22.04-arm, runtime: linux-arm64 }
          - { os: windows-latest, runtime: win-x64 }
          - { os: macos-latest, runtime: osx-arm64 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      RETROFS_REQUIRE_DRIVER: 1
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Install FUSE
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y fuse3 libfuse2 cpmtools libdsk-utils attr clang zlib1g-dev
      - name: Install WinFsp
        if: runner.os == 'Windows'
        run: choco install winfsp -y
      # A hosted Mac cannot load macFUSE's kernel extension, and FUSE-T needs none.
      - name: Install FUSE-T
        if: runner.os == 'macOS'
        run: brew install --cask macos-fuse-t/homebrew-cask/fuse-t
      - name: Test, with real mounts
        run: dotnet test RetroFs.sln -maxCpuCount:1
      - name: Build the archive
        if: ${{ !cancelled() }}
        run: bash installers/archives/build ${{ matrix.runtime }}
      - name: Build the Debian package
        if: ${{ !cancelled() && runner.os == 'Linux' }}
        run: installers/deb/build
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: built-${{ matrix.runtime }}
          path: artifacts/release

  release-files:
    needs: test
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/download-artifact@v4
        with:
          pattern: built-*
          merge-multiple: true
          path: artifacts/release
      - name: Build the MSI, the tool package and the formula
        run: |
          sudo apt-get update && sudo apt-get install -y wixl msitools
          unzip -j artifacts/release/*-win-x64.zip '*/retrofs.exe' -d "$RUNNER_TEMP"
          installers/msi/build "$RUNNER_TEMP/retrofs.exe"
          installers/tool/build
          installers/homebrew/build "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$GITHUB_REF_NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: artifacts/release
