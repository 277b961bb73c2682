"""A real Chromium against a live server."""

import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

from tests.people import client_of

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 800}

_AXE = Axe().axe_script
# It skips the rules that can only find a lesser fault, and the describing of what passes.
_SERIOUS_VIOLATIONS = """async () => {
    const lesser = axe._audit.rules.filter(({ impact }) => ["minor", "moderate"].includes(impact));
    const { violations } = await axe.run({
        rules: Object.fromEntries(lesser.map(({ id }) => [id, { enabled: false }])),
        resultTypes: ["violations"], reporter: "no-passes", preload: false, selectors: false,
    });
    const start = ({ html }) => html.slice(0, 200);
    return violations.map(({ id, nodes }) => [id, nodes.slice(0, 3).map(start)]);
}"""


class Site:
    def __init__(self, browser, url):
        self.browser, self.url = browser, url
        self.contexts = []
        self.console_errors = []

    def open(self, path="/", user=None):
        """A page in a browser profile of its own, signed in as `user`."""
        context = self.browser.new_context(base_url=self.url, viewport=LAPTOP)
        context.set_default_timeout(30_000)
        self.contexts.append(context)
        if user is not None:
            session = client_of(user).cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": self.url}])
        page = context.new_page()
        page.on("pageerror", lambda error: self.console_errors.append(str(error)))
        page.on("console", self._note)
        page.goto(path)
        return page

    def _note(self, message):
        # Chromium logs each refusal that the server makes on purpose, such as a 409.
        expected = any(f"status of {code}" in message.text for code in (400, 401, 403, 409))
        if message.type in ("error", "warning") and not expected:
            self.console_errors.append(f"{message.text} ({message.location.get('url')})")


def check_page(page, name):
    """No serious axe violation and no sideways scrolling, on a laptop and on a phone.

    Screenshots go to the folder that LINKTARGET_SCREENSHOTS names, if it is set.
    """
    page.wait_for_load_state()
    page.locator(".chart:not([data-drawn])").first.wait_for(state="detached")
    page.evaluate(_AXE)
    violations = page.evaluate(_SERIOUS_VIOLATIONS)
    assert not violations, f"{name}: {violations}"
    for device, viewport in (("phone", PHONE), ("laptop", LAPTOP)):
        page.set_viewport_size(viewport)
        if page.locator(".chart").count():
            page.wait_for_timeout(400)  # plotly redraws a moment after a resize.
        page.evaluate("scrollTo(0, 0)")
        if folder := os.environ.get("LINKTARGET_SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}-{device}.png", full_page=True)
        page.locator("html").evaluate(
            """async (html) => {
                for (let tries = 0; tries < 50 && html.scrollWidth > innerWidth; tries++)
                    await new Promise((resolve) => setTimeout(resolve, 100));
            }"""
        )
        width = page.evaluate("document.documentElement.scrollWidth")
        assert width <= viewport["width"], f"{name} scrolls sideways on a {device}"
