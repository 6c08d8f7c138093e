"""Starts `ecgteach lab` and drives it in Chromium."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass

try:
    from playwright.sync_api import Page, expect, sync_playwright
except ModuleNotFoundError:  # it is in requirements-test.txt, and the browser tests are skipped
    Page = expect = sync_playwright = None

PATIENCE_S = 90
# JupyterLab's own news, and Chromium's updates, would reach for the internet.
QUIET_JUPYTERLAB = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
QUIET_CHROMIUM = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def find_chromium():
    """Return the browser's path, or None if there is none or nothing to drive it with."""
    if sync_playwright is None:
        return None
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@dataclass
class Session:
    page: Page
    link: str

    def open(self, path):
        self.page.goto(f"{self.link.split('/lab')[0]}/lab/tree/{path}?reset")

    def run_all(self, command="runmenu:run-all"):
        idle = self.page.get_by_text(re.compile(r"\| Idle"))
        expect(idle).to_be_visible()
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.locator(f".lm-Menu [data-command='{command}']").click()
        expect(self.page.get_by_text(re.compile(r"\| Busy"))).to_be_visible()
        expect(self.page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        expect(idle).to_be_visible()

    def scroll_to(self, locator):
        """JupyterLab builds only the cells near the screen, so page down until it is there."""
        panel = self.page.locator(".jp-NotebookPanel:visible .jp-WindowedPanel-outer")
        for top in range(0, 40_000, 400):
            panel.evaluate("(panel, top) => { panel.scrollTop = top }", top)
            self.page.wait_for_timeout(100)
            if locator.is_visible():
                break
        for _ in range(4):  # cells above it change their height as they are built
            locator.evaluate("element => element.scrollIntoView({block: 'start'})")
            panel.evaluate("panel => { panel.scrollTop -= 70 }")
            self.page.wait_for_timeout(300)


@contextmanager
def running_jupyterlab(folder, **page_options):
    settings = folder / "jupyter"
    names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(settings / name) for name in names}
    news = settings / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/apputils-extension"
    news.mkdir(parents=True)
    (news / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    command = [sys.executable, "-m", "ecgteach", "lab", str(folder / "course"), "--no-browser"]
    log = folder / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            command + QUIET_JUPYTERLAB, env=environment, stdout=output, stderr=subprocess.STDOUT
        )
    try:
        link = _wait_for_link(server, log)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(
                executable_path=find_chromium(), args=QUIET_CHROMIUM
            )
            page = browser.new_page(viewport={"width": 1366, "height": 768}, **page_options)
            page.set_default_timeout(1000 * PATIENCE_S)
            expect.set_options(timeout=1000 * PATIENCE_S)
            page.goto(link)
            yield Session(page, link)
    finally:
        if (
            os.name == "nt"
        ):  # there, JupyterLab is a child of the command and not the command itself
            subprocess.call(["taskkill", "/F", "/T", "/PID", str(server.pid)])
        server.terminate()
        server.wait(PATIENCE_S)


def _wait_for_link(server, log):
    deadline = time.monotonic() + PATIENCE_S
    while server.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"http://127\.0\.0\.1:\d+/\S*token=\w+(?=\s)", log.read_text()):
            return found[0]
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab printed no link:\n{log.read_text()}")
