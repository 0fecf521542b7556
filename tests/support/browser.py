"""A real browser whose user writes a decimal comma."""

import os
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait
from shared_data import ROOT

AXE = ROOT / ".venv/axe/node_modules/axe-core/axe.min.js"
ARGUMENTS = "--headless=new --disable-dev-shm-usage --disable-background-networking --lang=de-DE"


class Page:
    def __init__(self, driver, downloads):
        self.driver, self.downloads = driver, downloads

    def open(self, address, width=1200):
        size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.driver.get(address)

    def __getitem__(self, selector):
        return self.until(lambda: self.driver.find_element("css selector", selector))

    def texts(self, selector):
        return [own.text for own in self.driver.find_elements("css selector", selector)]

    def until(self, holds):
        wait = WebDriverWait(self.driver, 60, 0.05, [StaleElementReferenceException])
        return wait.until(lambda _: holds())

    def type(self, selector, text):
        self[selector].send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, text)

    def choose(self, selector, text):
        Select(self[selector]).select_by_visible_text(text)

    def value(self, selector):
        return self[selector].get_attribute("value")

    def download(self, selector, pattern):
        self[selector].click()
        return self.until(
            lambda: next((p for p in self.downloads.glob(pattern) if p.stat().st_size), None)
        )

    def fits(self):
        return self.driver.execute_script(
            "return document.documentElement.scrollWidth <= innerWidth"
        )

    def serious_findings(self):
        if not AXE.exists():
            pytest.skip("needs axe-core, which `make test` installs")
        self.driver.execute_script(AXE.read_text("utf-8"))
        found = self.driver.execute_async_script("axe.run({preload: false}).then(arguments[0])")[
            "violations"
        ]
        serious = [own for own in found if own["impact"] in ("serious", "critical")]
        return [(own["id"], own["nodes"][0]["html"][:200]) for own in serious]

    def errors(self):
        logged = (own["message"] for own in self.driver.get_log("browser"))
        return [line for line in logged if "status of 400" not in line]


@contextmanager
def chromium(downloads):
    driver = shutil.which("chromedriver") or pytest.skip("needs Chromium and its chromedriver")
    options = webdriver.ChromeOptions()
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for argument in ARGUMENTS.split() + ["--no-sandbox"] * is_root:
        options.add_argument(argument)
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        browser.execute_cdp_cmd("Emulation.setLocaleOverride", {"locale": "de-DE"})
        yield Page(browser, downloads)
