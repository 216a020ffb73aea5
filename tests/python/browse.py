"""Drives Chromium through the site at ORIGIN, which serves the real records, with the keyboard alone."""

import sys

from chromium import load, start
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

MOST_TABS = 60


def type_keys(*keys):
    ActionChains(browser).send_keys(*keys).perform()


def tab_to(name):
    """Finds a control by the start of the name that a screen reader would say."""
    for _ in range(MOST_TABS):
        type_keys(Keys.TAB)
        if browser.switch_to.active_element.accessible_name.startswith(name):
            return
    sys.exit(f"Tab does not reach {name!r} at {browser.current_url}")


def press(name, expected):
    tab_to(name)
    load(browser, lambda: type_keys(Keys.ENTER), expected)


with start() as browser:
    browser.get(sys.argv[1])
    press("179", "179 rows")
    tab_to("Review the suggested types")
    browser.get(f"{sys.argv[1]}/records?status=missing")
    press("volvoices:6238", "Suggested: cartographic")
    press("Accept", "Fix 1 changed 1 record")
    press("Undo", "Fix 1 is undone")

    press("Overview", "97.9% of 8,764 records")
    press("Review the suggested types", "179 records need a type")
    for count in [171, 6, 2]:
        press(f"Accept all {count}", f"changed {count} records")
    press("Overview", "100% of 8,764 records")

    press("Reports", "missing-type")
    press("missing-type", "0 rows")
    tab_to("Edit the query")
    type_keys(Keys.ENTER)
    tab_to("SPARQL query")
    browser.switch_to.active_element.clear()
    browser.find_element(By.ID, "query").send_keys("SELECT ?id {\nGRAPH mg:audit { [] mg:status 'fixed'; mg:id ?id } }")
    press("Run", "179 rows")

    press("Fixes", "Fix 4")
    for number in [4, 3, 2]:
        press(f"Undo: fix {number}", f"Fix {number} is undone")
    press("Overview", "97.9% of 8,764 records")

    press("Fields", "subject/topic")
    tab_to("Field")
    tab_to("Field")
    type_keys("subject/topic")
    press("Show", "subject/topic")
    press("subject/topic", "distinct values")
    tab_to("Value or IRI")
    type_keys("Waterfalls")
    press("Show", "Waterfalls")
    tab_to("Edit: Waterfalls")
    type_keys(Keys.ENTER)
    tab_to("Value")
    type_keys("Falls & cascades")
    press("Save", "Fix 5")
    press("Undo", "Fix 5 is undone")
    press("Fields", "suggestions for all fields")
    press("suggestions for all fields", "could be mended")
    press("Reject", "1 rejected suggestion")
    press("Accept", "Fix 6")
    browser.get(f"{sys.argv[1]}/fixes")
    press("Undo: fix 6", "Fix 6 is undone")
