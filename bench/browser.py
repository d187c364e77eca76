"""A headless Chromium that reaches no network, for the benchmark and the tests of the web pages."""

import os
import shutil
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

_FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"


def start_browser(profile: Path) -> webdriver.Chrome | None:
    """None unless chromium and chromedriver are both on PATH."""
    chromium, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (chromium and driver):
        return None
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in [*_FLAGS.split(), "disable-sync", f"user-data-dir={profile}"]:
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Chromium will not start as root otherwise
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


def open_log(browser: webdriver.Chrome, address: str) -> None:
    """Load a log's page afresh, and wait for its script."""
    browser.get("about:blank")
    browser.get(address)
    WebDriverWait(browser, 30, 0.02).until(lambda _: browser.execute_script("return document.body.dataset.ready"))


def set_screen(browser: webdriver.Chrome, width: int, height: int, scheme: str = "light") -> None:
    size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.execute_cdp_cmd(
        "Emulation.setEmulatedMedia", {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
    )
