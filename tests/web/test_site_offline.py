"""What a browser keeps of the site. The page here is the real one's download code alone, with no Python."""

import json
import os
import shutil

import pytest
from browsers import HAS_CHROMIUM, chromium, hosting

from bhtrace.web.site import STATIC

pytestmark = pytest.mark.skipif(not HAS_CHROMIUM, reason="needs Chromium, chromedriver and Xvfb")

PAGE = """<!doctype html><link rel="icon" href="data:,"><body><p>page BUILD, </p><script type="module">
import { download, keepPage, readManifest } from "./assets.js";
const site = await readManifest();
document.querySelector("p").append(new TextDecoder().decode(await download(site.bundles.code)));
await keepPage(site);
await navigator.serviceWorker.register("service-worker.js");
await navigator.serviceWorker.ready;
document.body.dataset.state = "ready";
</script>"""
KEPT = "return (await (await caches.open((await caches.keys())[0])).keys()).map((request) => request.url)"


def write_build(folder, build, date):
    (folder / "assets").mkdir(exist_ok=True)
    for name in "assets.js", "words.js", "service-worker.js":
        shutil.copy(STATIC / name, folder)
    (folder / "index.html").write_text(PAGE.replace("BUILD", build))
    code = {"url": f"assets/{build}.bin", "size": (folder / f"assets/{build}.bin").write_text(f"code {build}")}
    (folder / "worksheet.html").write_text("English")
    languages = {"en": {"worksheet": "worksheet.html"}, "es": {"worksheet": "es.html", "catalog": {"url": "es.bin"}}}
    page = dict.fromkeys(["index.html", "assets.js", "words.js"], 0)
    site = {"bundles": {"code": code}, "files": {}, "bytecode": build, "page": page, "languages": languages}
    (folder / "site.json").write_text(json.dumps(site))
    for path in folder.iterdir():  # A host tells builds apart by their dates, in whole seconds.
        os.utime(path, (date, date))


def test_a_rebuilt_site_replaces_the_old_one_online_and_offline(tmp_path):
    with hosting(tmp_path) as host, chromium() as browser:
        for build, date in ("one", 1e9), ("two", 1e9 + 60):
            write_build(tmp_path, build, date)
            for offline in False, True:
                host.offline = offline
                browser.open(host.url)
                assert browser.text("p") == f"page {build}, code {build}"
            assert [url for url in browser.script(KEPT) if url.endswith(".bin")] == [f"{host.url}assets/{build}.bin"]
            assert [path.name for path in host.sent].count(f"{build}.bin") == 1
            assert f"{host.url}worksheet.html" in browser.script(KEPT)
