name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # Debian 12 has the versions of LibSass, Emscripten and Wine that the tests are known to pass on.
    container:
      image: node:20-bookworm
      # The tests wait for orphaned processes to go, so something has to collect those.
      options: --init
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
      - run: npm pack && npm run pack:node-sass
      - uses: actions/upload-artifact@v4
        with:
          name: tarballs
          path: '*.tgz'
          if-no-files-found: error

  # Most of `npm test` looks at processes through Linux's /proc, so these run the portable tests, on
  # the very tarballs that Linux has built.
  other-systems:
    needs: linux
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      # The tests compare text, which Git for Windows would give other line endings.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/download-artifact@v4
        with:
          name: tarballs
      - run: npm ci --ignore-scripts
      - run: node scripts/test-platforms.mjs here *.tgz
