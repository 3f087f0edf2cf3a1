# Publishes the site. First set the repository's Settings > Pages > Source to "GitHub Actions". See docs/web.md.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Install Mesa, which draws the picture that the page shows while it loads
        run: sudo apt-get update && sudo apt-get install --yes libegl1 libgl1 libgl1-mesa-dri
      - run: python -m pip install .
      # Name your own scenes and lessons before the -o. The site opens with the first.
      - run: bhtrace web -o site
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site

  publish:
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
