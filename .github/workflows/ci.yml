name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install Mesa and the tests' tools, which needs root
        run: sudo python3 -B -c 'from bootstrap import system; raise SystemExit(bool(system.provide(system.FOR_TESTS)))'
      - run: .ci/run
