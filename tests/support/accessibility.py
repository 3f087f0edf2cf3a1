"""Runs axe-core, Deque's automatic check of accessibility, on a page. It comes from npm, and is kept for later runs."""

import functools
import tarfile
import tempfile
from pathlib import Path

import platformdirs

from bhtrace.storage import whole_file
from bhtrace.web.sources import Package, download_package

AXE = Package("npm", "axe-core", "4.14.1")
_RUN = """
const {violations} = await axe.run(document, {resultTypes: ["violations"]});
return violations.map(({id, impact, nodes}) => [impact, id, nodes.map((node) => node.target.join(" "))]);
"""


@functools.cache
def _source() -> str:
    path = platformdirs.user_cache_path("bhtrace-tests", appauthor=False, ensure_exists=True) / f"axe-{AXE.version}.js"
    if not path.exists():
        with tempfile.TemporaryDirectory() as folder, tarfile.open(download_package(AXE, Path(folder))) as package:
            content = package.extractfile("package/axe.min.js").read()
        with whole_file(path) as partial:
            partial.write_bytes(content)
    return path.read_text(encoding="utf-8")


def violations(browser) -> list:
    """The impact, the rule and the elements of each."""
    if not browser.script("return Boolean(window.axe)"):
        browser.driver.execute_script(_source())
    return browser.script(_RUN)
