# Builds the wheels, the archives and the VS Code extension for a tag, and keeps them with the run.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  program:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update stable
      - run: .ci/package
      - uses: actions/upload-artifact@v7
        with:
          name: expressc-${{ matrix.system }}
          path: target/dist/*

  extension:
    runs-on: ubuntu-latest
    defaults:
      run:
        shell: bash
        working-directory: compiler/lsp/vscode
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: npm ci --ignore-scripts && npm test && npm run package
      - uses: actions/upload-artifact@v7
        with:
          name: expressc-vscode
          path: compiler/lsp/vscode/out/expressc.vsix
