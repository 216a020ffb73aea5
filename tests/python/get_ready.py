"""Takes the freshly harvested workspace at ORIGIN to ready by clicking, and does each kind of job on the way."""

import sys

from chromium import load, start
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

MOST_ROUNDS = 30


def controls(start_of_text, kinds="self::a or self::button or self::summary"):
    found = browser.find_elements(By.XPATH, f"//*[{kinds}][starts-with(normalize-space(), '{start_of_text}')]")
    return [control for control in found if control.is_displayed()]


def reach(control):
    """The notice stays at the top of the window, and may cover what is scrolled there."""
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", control)
    return control


def click(text, expected=""):
    return load(browser, reach(controls(text, "self::a or self::button")[0]).click, expected)


def unfold(text):
    reach(controls(text, "self::summary")[0]).click()


def field(name):
    return next(control for control in browser.find_elements(By.NAME, name) if control.is_displayed())


def fill(**typed):
    for name, text in typed.items():
        field(name).clear()
        field(name).send_keys(text)


def settle(check, mend):
    """Mends the first row of a check's list until the overview no longer has the check."""
    for _ in range(MOST_ROUNDS):
        click("Overview")
        if not controls(check):
            return
        click(check)
        mend()
    sys.exit(f"{check} are not mended")


def give_type():
    listed = browser.current_url
    click("Review the suggested types")
    if buttons := controls("Accept", "self::button"):
        load(browser, ActionChains(browser).double_click(reach(buttons[0])).perform, "It gives")
        return
    browser.get(listed)
    load(browser, browser.find_element(By.CSS_SELECTOR, "tbody a").click, "Set the type")
    Select(field("type")).select_by_visible_text("text")
    click("Set the type", "the type text")


def exclude():
    unfold("Exclude")
    click("Exclude", "It excludes")


def give_title():
    fill(new_value="A title at last")
    click("Give this title", "A title at last")


def give_rights():
    fill(new_value="Copyright Not Evaluated")
    click("Give it to", "rightsstatements.org/vocab/CNE")


def edit_a_record():
    click("Records")
    click(browser.find_element(By.CSS_SELECTOR, "tbody tr:has(.tag.stated) a").text, "Values")
    unfold("Add a value")
    fill(field="subject/topic", new_value="Mühlen; Weirs")
    click("Add", '"Mühlen; Weirs"')
    click("subject/topic", "distinct value")
    click("Find and replace")
    fill(find="Mühlen; ", **{"with": "Mühlen|"})
    click("Preview", "1 distinct value in 1 record would change")
    click("Replace all", "changed 1 record")
    fill(search="muhlen")
    click("Show", "1 distinct value")
    unfold("Edit")
    fill(new_field="genre")
    click("Save", 'moves subject/topic "Mühlen" to genre')


def apply_a_query():
    click("Query")
    fill(query="SELECT ('genre' AS ?field) ('Mühlen' AS ?value) ('Mills' AS ?new_value) {}")
    click("Run", "1 row")
    click("Preview as a fix", "This would change 1 value")
    click("Apply", 'changes genre "Mühlen" to "Mills"')


with start() as browser:
    load(browser, lambda: browser.get(sys.argv[1]), "Not ready")
    settle("missing or empty files", exclude)
    settle("orphans", exclude)
    settle("records without a title", give_title)
    settle("records without a type", give_type)
    settle("records without a rights statement", give_rights)
    edit_a_record()
    apply_a_query()
    click("Overview", "Ready to deliver")
