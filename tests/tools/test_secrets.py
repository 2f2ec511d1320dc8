"""A password reaches no output, report or message."""
import contextlib
import functools
import http.server
import threading
from pathlib import Path

import numpy as np
import pytest
from costs import rectangle, write_rules
from support import at, gdal, read_raster, run, write_layer, write_raster

SECRET = "made-up-word"


class WholeFiles(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextlib.contextmanager
def own_server(monkeypatch):
    """Serves the working folder. Gives its host and port."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(WholeFiles, directory=Path.cwd())
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


def leaks(*results):
    texts = {path.name: path.read_bytes() for path in Path().iterdir() if path.name != "rules.csv"}
    texts["messages"] = "".join(result.stdout + result.stderr for result in results).encode()
    return [name for name, text in texts.items() if SECRET.encode() in text]


def report():
    run("dijkstra", "cost.tif", "--from", at(0, 0), "--to", at(4, 4), "-o", "route.gpkg")
    return run("stats", "cost.tif", "route.gpkg", "--html", "report.html")


@pytest.mark.parametrize("words", [
    ["--config", f"GDAL_HTTP_USERPWD=ann:{SECRET}"],
    ["--config", "GDAL_HTTP_USERPWD", f"ann:it's {SECRET}"],
    [f"--config=GDAL_HTTP_HEADERS=Authorization: Bearer {SECRET}"],
    ["--config", f"AWS_SECRET_ACCESS_KEY=a b/{SECRET}"],
    ["--config", f"AZURE_STORAGE_SAS_TOKEN=sv=1&sig={SECRET}"]])
def test_a_configuration_option_is_masked(words):
    write_raster("dem.tif", np.ones((5, 5)))
    made = run("costraster", "--dem", "dem.tif", *words, "--base", 2, "-o", "cost.tif")
    assert leaks(made, report()) == []
    command = gdal.Open("cost.tif").GetMetadataItem("CORRIDOR_COMMAND")
    assert "***" in command and command.endswith("--base 2 -o cost.tif")


@pytest.mark.parametrize("address", [f"http://ann:{SECRET}@{{}}/{{}}",
                                     f"http://{{}}/{{}}?a=1&authkey={SECRET}"])
def test_an_address_is_masked_and_still_read(address, monkeypatch):
    write_raster("dem.tif", np.ones((5, 5)))
    write_layer("wood.gpkg", [rectangle(1, 1, 2, 2)])
    with own_server(monkeypatch) as host:
        dem, wood = ("/vsicurl/" + address.format(host, name) for name in ("dem.tif", "wood.gpkg"))
        write_rules([{"source": wood, "penalty": 3}])
        made = run("costraster", "--dem", dem, "--rules", "rules.csv", "--layer", f"{wood}=2",
                   "-o", "cost.tif")
        missing = run("costraster", "--dem", dem.replace("dem.tif", "none.tif"), "-o", "no.tif",
                      status=1)
    assert read_raster("cost.tif")[1, 1] == 6
    assert leaks(made, missing, report()) == []


@pytest.mark.parametrize("source", [
    f"NODRIVER:dbname=gis password={SECRET} user=ann", f"NODRIVER:password='a {SECRET}' user=ann",
    f"NODRIVER:server=a;UID=ann;PWD={SECRET};", f"NODRIVER:gis,user=ann,password={SECRET}",
    f"nodriver://ann:a/b@{SECRET}@host/gis"])
def test_a_connection_string_is_masked_in_messages(source):
    write_raster("dem.tif", np.ones((5, 5)))
    assert leaks(run("costraster", "--dem", "dem.tif", "--layer", f"{source}=2", "-o", "cost.tif",
                     status=1),
                 run("costraster", "--dem", "dem.tif", source, status=2),
                 run("costraster", "--dem", "dem.tif", "--layer", source, "-o", "cost.tif",
                     status=2)) == []


def test_the_report_masks_what_an_earlier_release_stored():
    write_raster("cost.tif", np.ones((5, 5)))
    gdal.Open("cost.tif", gdal.GA_Update).SetMetadataItem(
        "CORRIDOR_COMMAND", f"corridor-costraster --config GDAL_HTTP_USERPWD ann:{SECRET} -q")
    assert leaks(report()) == ["cost.tif"]
