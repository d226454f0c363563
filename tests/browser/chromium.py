"""Finds Chromium for the browser tests. Run as a script, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

# Each new window would spend a second on Chromium's own address bar. This list replaces Playwright's,
# so it repeats those that keep Chromium off the network.
_NEEDLESS = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,MediaRouter,"
    "OptimizationHints,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch,LensOverlay,HttpsUpgrades,"
    "PaintHolding,DestroyProfileOnBrowserClose"
)
QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    f"--disable-features={_NEEDLESS}",
]


def find(playwright, lean=False):
    """The lean one is Chromium without its windows' own interface, where that is installed."""
    named = ["chromium-headless-shell"] * lean + ["chromium", "chromium-browser", "google-chrome"]
    paths = [
        *map(shutil.which, [os.environ.get("CHROMIUM", ""), *named]),
        playwright.chromium.executable_path,
    ]
    return next((path for path in paths if path and Path(path).exists()), None)


def launch(playwright, profile=None, lean=False):
    """A browser; or with a folder for its profile, a context that keeps its caches there."""
    path = find(playwright, lean)
    if path is None:
        raise RuntimeError("No Chromium found. `make test` installs one; or set CHROMIUM to its path.")
    if profile:
        return playwright.chromium.launch_persistent_context(profile, executable_path=path, args=QUIET_FLAGS)
    return playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS)


def install():
    # Only Debian proper: Ubuntu's package is a snap, which does not run in containers.
    release = Path("/etc/os-release")
    if release.exists() and "ID=debian" in release.read_text().split() and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=True)
        # As a pattern, the second name may match nothing, as in older releases.
        subprocess.run(
            ["apt-get", "install", "-y", "-qq", "chromium", "?exact-name(chromium-headless-shell)"],
            check=True,
            env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"},
        )
    else:
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        if find(playwright) is None:
            install()
