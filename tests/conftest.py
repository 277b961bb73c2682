import os

import pytest
from hypothesis import settings as hypothesis_settings

from tests.deployment.installation import Installation
from tests.needs import missing, program

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if "site" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
        if "libreoffice" in item.fixturenames:
            item.add_marker(pytest.mark.libreoffice)
        if "django_db_setup" in item.fixturenames or item.get_closest_marker("django_db"):
            item.add_marker(pytest.mark.database)


@pytest.fixture
def people(db):
    from tests.people import People

    return People()


@pytest.fixture
def project(people):
    """The developer's North Sea Link, saved once. Its assessment is still waiting."""
    from projects.actions import create_project
    from tests.designs import example

    return create_project(actor=people.developer, design=example())


@pytest.fixture
def committing_db(transactional_db):
    """For a test whose runs go to real threads, which must end before its tables are emptied."""
    from runs.threads import drop_pending

    yield
    drop_pending()


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import expect, sync_playwright

    path = os.environ.get("LINKTARGET_CHROMIUM") or program(
        "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    )
    expect.set_options(timeout=30_000)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright's event loop makes Django think that the test is asynchronous.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        # The resolver rule keeps the browser's own background requests on this machine.
        rules = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=path, args=[rules, "--disable-gpu"])
        yield browser
        browser.close()


@pytest.fixture
def site(chromium, live_server, committing_db):
    """Fails the test if anything reached the browser's console."""
    from tests.browser import Site

    site = Site(chromium, live_server.url)
    yield site
    for context in site.contexts:
        context.close()
    assert not site.console_errors


@pytest.fixture
def installation(tmp_path):
    if not hasattr(os, "killpg"):
        missing("These tests need process groups")
    installation = Installation(tmp_path)
    yield installation
    installation.stop()
