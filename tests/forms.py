"""A page's forms, as a browser without JavaScript would send them."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin


@dataclass
class Form:
    url: str
    values: dict = field(default_factory=dict)
    # The boxes that a person could type in and that are empty.
    empty: list = field(default_factory=list)
    # The name and value of each button, of which the first is the one that Enter presses.
    buttons: list = field(default_factory=list)

    def send(self, client, follow=False, **typed):
        return client.post(self.url, self.values | typed, follow=follow)


class _Reader(HTMLParser):
    def __init__(self, url):
        super().__init__()
        self.url, self.forms = url, []
        self.form = self.area = self.select = None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, kind = given.get("name"), given.get("type", "text")
        if tag == "form" and given.get("method") == "post":
            self.form = Form(urljoin(self.url, given.get("action", "")))
            self.forms.append(self.form)
        elif self.form is None or "disabled" in given:
            return
        elif tag == "button" and kind != "button":
            self.form.buttons.append({name: given.get("value", "")} if name else {})
        elif tag == "option" and self.select:
            if "selected" in given or self.select not in self.form.values:
                self.form.values[self.select] = given.get("value", "")
        elif tag == "select":
            self.select = name
        elif tag == "textarea" and name:
            self.area, self.form.values[name] = name, ""
        elif tag == "input" and name and kind != "file":
            self._input(name, kind, given)

    def _input(self, name, kind, given):
        if kind in ("checkbox", "radio") and "checked" not in given:
            return
        value = given.get("value") or ("on" if kind == "checkbox" else "")
        earlier = self.form.values.get(name)
        if earlier is not None:
            value = [*(earlier if isinstance(earlier, list) else [earlier]), value]
        self.form.values[name] = value
        if kind == "text" and not value:
            self.form.empty.append(name)

    def handle_data(self, data):
        if self.area:
            self.form.values[self.area] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag == "textarea" and self.area:
            if not self.form.values[self.area]:
                self.form.empty.append(self.area)
            self.area = None
        elif tag == "select":
            self.select = None
        elif tag == "form":
            self.form = None


def forms_in(response):
    reader = _Reader(response.wsgi_request.get_full_path())
    reader.feed(response.text)
    return [form for form in reader.forms if "logout" not in form.url]


def form_on(response, url_ending=""):
    """The first form of a page whose address ends so."""
    return next(form for form in forms_in(response) if form.url.endswith(url_ending))
