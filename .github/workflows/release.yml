# Builds and tests every package. For a tag, it drafts a release with them and the sources that the GPL asks for.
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
  debian:
    name: ${{ matrix.kind }}
    runs-on: ubuntu-latest
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        include:
          - {kind: wheel, test: from_wheel.sh}
          - {kind: plugin, test: from_plugin.sh, needs: paraview python3-paraview}
          - {kind: conda, test: from_conda.sh}
          - {kind: deb, test: from_package.sh, needs: xvfb xauth libgl1-mesa-dri libqt5svg5 python3-matplotlib}
          - {kind: windows}
    steps:
      - name: Install the tools of the other steps
        run: |
          apt-get update -qq
          DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
            bzip2 ca-certificates git python3-numpy python3-pip python3-venv ${{ matrix.needs }}
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with: {init-shell: none}
      - run: Utilities/package.sh ${{ matrix.kind }} packages
      - if: matrix.test
        run: Testing/Install/${{ matrix.test }} packages/*
      - uses: actions/upload-artifact@v4
        with: {name: "package-${{ matrix.kind }}", path: packages}

  sources:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: SVE_CACHE=cache Packaging/bundle/dependencies.sh archives
      - uses: actions/upload-artifact@v4
        with: {name: sources, path: cache/archives}

  windows:
    needs: debian
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: {name: package-windows, path: packages}
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - run: |
          python -m pip install numpy
          python -m zipfile -e packages/*.zip unpacked
          PYTHONPATH=unpacked/StressRecovery python Testing/Install/any_system.py

  macos:
    needs: sources
    runs-on: ${{ matrix.runner }}
    continue-on-error: true # This build has never been run.
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: {name: sources, path: cache/archives}
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - run: brew install cmake ninja libomp micromamba
      - run: for kind in wheel plugin; do SVE_CACHE=cache Utilities/package.sh "$kind" packages; done
      - run: python -m pip install packages/*.whl && python Testing/Install/any_system.py
      - uses: actions/upload-artifact@v4
        with: {name: "package-${{ matrix.runner }}", path: packages}

  draft:
    if: github.ref_type == 'tag'
    needs: [debian, windows, macos]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: {path: files, merge-multiple: true}
      - run: gh release create "$GITHUB_REF_NAME" files/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
