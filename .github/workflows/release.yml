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
        # The older the Linux, the more systems its program runs on.
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup update stable
      - run: .ci/package
      - name: Try the wheel
        run: |
          pip install target/dist/*.whl
          cd "$RUNNER_TEMP"
          expressc new tool_loan
          cd tool_loan
          expressc build
          expressc test
          expressc diagram --format pdf -o print
      - uses: actions/upload-artifact@v4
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
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci --ignore-scripts && npm test && npm run package
      - uses: actions/upload-artifact@v4
        with:
          name: expressc-vscode
          path: compiler/lsp/vscode/out/expressc.vsix
