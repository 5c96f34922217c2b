"""Start the app, and work its page as a user does. Every step waits for a state, not a time."""

import subprocess
import sys
from contextlib import contextmanager

from selenium.common.exceptions import NoSuchElementException, StaleElementReferenceException
from selenium.webdriver import ActionChains
from selenium.webdriver.support.ui import Select, WebDriverWait

PATIENCE = 480  # seconds; a report may have to share two cores with a whole pipeline


@contextmanager
def running_app(command=(sys.executable, "-m", "selective_eb"), **options):
    """Yields the address of the page, and the process."""
    words = [*command, "app", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8", **options) as process:
        try:
            yield process.stdout.readline().strip(), process
        finally:
            process.terminate()


class User:
    def __init__(self, page, address):
        self.page = page
        page.get(address)
        self.until(lambda: page.execute_script("return Shiny.shinyapp?.isConnected()"))

    def until(self, condition):
        ignored = NoSuchElementException, StaleElementReferenceException
        return WebDriverWait(self.page, PATIENCE, 0.05, ignored).until(lambda _: condition())

    def find(self, selector):
        return self.until(lambda: self.page.find_element("css selector", selector))

    def sees(self, selector, words=""):
        """Waits until the element shows these words, and returns its text."""

        def text():
            shown = self.page.find_element("css selector", selector).text
            return shown if words in shown else None

        return self.until(text)

    def click(self, selector):
        self.until(lambda: self.find(selector).is_displayed())
        self.page.execute_script("arguments[0].focus(); arguments[0].click()", self.find(selector))

    def has_on_screen(self, selector):
        script = "const {top} = arguments[0].getBoundingClientRect(); return [top, innerHeight]"
        top, height = self.page.execute_script(script, self.find(selector))
        return -1 < top < height

    def reveal(self, name):
        """Unfolds the control's panel, and waits until it can be seen."""

        def is_shown():
            script = "$(arguments[0]).closest('details').prop('open', true)"
            self.page.execute_script(script, self.control(name))
            return self.control(name).is_displayed()

        self.until(is_shown)

    def upload(self, path):
        self.find("#file").send_keys(str(path))

    def control(self, name):
        of_table = f"[id^=table][id$='_{name}']"
        return self.find(f"#{name}.shiny-bound-input, {of_table}.shiny-bound-input")

    def choose(self, name, label):
        self.reveal(name)
        Select(self.control(name)).select_by_visible_text(label)

    def chosen(self, name):
        return Select(self.control(name)).first_selected_option.get_attribute("text")

    def type(self, name, text):
        self.reveal(name)
        script = "arguments[0].value = arguments[1]; $(arguments[0]).trigger('change')"
        self.page.execute_script(script, self.control(name), text)

    def press(self, *keys):
        ActionChains(self.page).send_keys(*keys).perform()

    def has_focus(self, selector):
        return self.page.execute_script(
            "return $(document.activeElement).is(arguments[0])", selector
        )

    def pick(self, name, *values):
        """Searches a filter's list for each value, and takes it with the keyboard."""
        box = self.control(name).get_attribute("id")
        for value in values:
            self.click(f"#{box}-selectized")
            self.press(value)
            option = f"#{box} + .selectize-control .option.active"
            self.until(lambda option=option, value=value: self.find(option).text == value)
            self.press("\n")

    def download(self, selector, path):
        behaviour = {"behavior": "allow", "downloadPath": str(path.parent)}
        self.page.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        self.until(lambda: "session" in (self.find(selector).get_attribute("href") or ""))
        self.click(selector)
        self.until(lambda: path.exists() and path.stat().st_size)
        return path
