"""A headless Chromium as wide as a phone, which fails on any page that is wider or that it complains of."""

import os
import shutil
import sys

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

QUIET = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def installed(program):
    return shutil.which(program) or sys.exit(f"{program} is not on PATH; .ci/packages lists what to install")


def start():
    os.environ.update(SE_OFFLINE="true", SE_AVOID_STATS="true")
    options = webdriver.ChromeOptions()
    options.binary_location = installed("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in QUIET + (["--no-sandbox"] if is_root else []):
        options.add_argument(flag)
    browser = webdriver.Chrome(options, Service(installed("chromedriver")))
    phone = {"width": 375, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    return browser


def load(browser, act, expected):
    """Waits for the page that `act` leads to, and gives its text."""
    browser.execute_script("window.isOld = true")
    act()
    is_loaded = "return !window.isOld && document.readyState == 'complete'"
    WebDriverWait(browser, 120, poll_frequency=0.05).until(lambda _: browser.execute_script(is_loaded))
    shown = browser.find_element(By.TAG_NAME, "main").text
    assert expected in shown, f"{expected!r} is not in:\n{shown}"
    overflow = browser.execute_script("return document.documentElement.scrollWidth - innerWidth")
    assert overflow <= 0, f"{browser.current_url} is wider than a phone"
    # A breach of the Content-Security-Policy or a missing file would be logged.
    complaints = browser.get_log("browser")
    assert not complaints, complaints
    return shown
