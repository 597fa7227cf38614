import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

import boise_nb as bn
from boise_nb.data import download


@pytest.mark.parametrize(
    ("name", "shape", "actives", "missing"),
    [
        ("pkis1", (224, 366), 4_609, 0),
        ("pkis1_new_targets", (3, 366), 35, 4),
        ("gdsc_complete", (281, 207), 3_904, 0),
        ("gdsc", (958, 304), 6_217, 958 * 304 - 248_781),
    ],
)
def test_public_sets(public_data, name, shape, actives, missing):
    screen = getattr(bn.datasets, name)()
    assert (screen.shape, screen.n_actives, screen.n_missing) == (shape, actives, missing)


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A file on a loopback server, registered as a public one."""
    (file := tmp_path / "a b.txt").write_text("content")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    source = download.Source(file.name, hashlib.sha256(b"content").hexdigest())
    monkeypatch.setattr(download, "HOST", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setitem(download.SOURCES, "file.txt", source)
    monkeypatch.setenv("BOISE_NB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("BOISE_NB_OFFLINE")
    yield file
    server.shutdown()
    server.server_close()


def test_a_file_is_downloaded_once(served):
    first = download.fetch("file.txt")
    served.unlink()
    assert download.fetch("file.txt") == first
    assert first.read_text() == "content"


@pytest.mark.parametrize(
    "mishap", [lambda file: file.unlink(), lambda file: file.write_text("other")]
)
def test_a_failed_download_names_file_address_and_remedy(served, mishap):
    mishap(served)
    with pytest.raises(
        bn.DownloadError, match=r"file\.txt from http://.*/a%20b\.txt.*cache.*BOISE_NB_DATA"
    ):
        download.fetch("file.txt")
    assert not list((served.parent / "cache").glob("*"))


def test_a_local_copy_comes_first_and_is_checked(served, monkeypatch):
    local = served.rename(served.with_name("file.txt"))
    monkeypatch.setenv("BOISE_NB_DATA", str(local.parent))
    assert download.fetch("file.txt") == local
    local.write_text("edited")
    with pytest.raises(bn.DownloadError, match="not the published file"):
        download.fetch("file.txt")
