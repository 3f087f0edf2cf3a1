name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  # In a Debian container, where .ci/run is root and installs what it needs. Ubuntu has its browsers only as snaps.
  checks:
    runs-on: ubuntu-24.04
    container:
      image: python:${{ matrix.python }}-bookworm
      options: --init --shm-size=1g
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/run

  # These machines have no graphics card, so they check the first run and the tests that need no OpenGL.
  other-systems:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python app.py --version
      - run: python app.py test --without-opengl tests/scene tests/physics tests/project/test_setup.py

  wheels:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python tools/check_wheels.py
