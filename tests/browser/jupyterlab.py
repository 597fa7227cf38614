"""A real JupyterLab on loopback, and a real Chromium that can reach nothing else."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
TOKEN = "test"


def find_browser():
    names = [os.environ.get("BOISE_NB_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def server(folder, theme="JupyterLab Light"):
    """Run ``boise-nb lab`` on a folder, with settings of its own. Yields its address."""
    settings = {
        "apputils-extension/themes": {"theme": theme},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }
    home = folder / ".jupyter"
    for name, values in settings.items():
        path = home / "lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [
        sys.executable,
        "-c",
        "from boise_nb.cli import main; main()",
        "lab",
        "--dir",
        folder,
    ]
    command += [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--expose-app-in-browser",
    ]
    command += ["--LabApp.extension_manager=readonly"]
    own = {
        "JUPYTER_TOKEN": TOKEN,
        "JUPYTER_CONFIG_DIR": str(home),
        "JUPYTER_RUNTIME_DIR": str(home),
    }
    with (home / "log").open("w") as log:
        process = subprocess.Popen(command, env=os.environ | own, stdout=log, stderr=log)
    try:
        while "is running at" not in (home / "log").read_text():
            assert process.poll() is None, (home / "log").read_text()
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.terminate()
        process.wait()


@contextmanager
def browser_page(address, height=1100):
    """Yields a page 1280 pixels wide, and the list of its errors and attempts to go online."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=FLAGS)
        page, errors = browser.new_page(viewport={"width": 1280, "height": height}), []
        page.set_default_timeout(60_000)
        page.on("console", lambda m: m.type == "error" and errors.append(f"{m.text} {m.location}"))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.route(
            lambda url: url.startswith("http") and not url.startswith(address),
            lambda route: (errors.append(f"went online: {route.request.url}"), route.abort()),
        )
        yield page, errors
        browser.close()


def run_notebook(page, address, path=""):
    """Open a notebook (by default, what the server opens first) and run all its cells."""
    page.goto(f"{address}/{path}?token={TOKEN}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
