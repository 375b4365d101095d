# For a tag such as v0.2.0, builds the wheels, the source package and an archive of the command for
# each system, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          working-directory: protocol/python
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --out ../../dist
      - name: Try the wheel, and archive its command
        env:
          TARGET: ${{ matrix.target }}
        run: |
          python -m venv trial
          trial/bin/pip install --no-index dist/*.whl
          trial/bin/python -I -c 'import conjoin; assert conjoin.start().parse("Kim sleeps")["derivations"]'
          name=conjoin-$TARGET
          mkdir "$name" archive
          cp trial/bin/conjoin README.md LICENSE-APACHE LICENSE-MIT "$name"
          tar -czf "archive/$name.tar.gz" "$name"
          cp dist/*.whl archive
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: archive

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: PyO3/maturin-action@v1
        with:
          working-directory: protocol/python
          command: sdist
          args: --out ../../dist
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: dist

  release:
    if: github.ref_type == 'tag'
    needs: [build, source]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: files
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" files/* --draft --repo "$GITHUB_REPOSITORY"
