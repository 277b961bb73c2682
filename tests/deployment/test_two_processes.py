"""Two servers on one database are sent the same form at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
import requests

from tests.deployment.installation import NSL, spare_port

ROUNDS = 5


@pytest.mark.parametrize("vendor", ["sqlite", "postgresql"])
def test_one_form_sent_to_two_processes_acts_once(installation, request, vendor):
    if vendor == "postgresql":
        installation.environment["DATABASE_URL"] = request.getfixturevalue("postgres")[1]
    installation.serve()
    installation.sign_in_as_developer()
    urls = [installation.url]
    installation.port = spare_port()
    installation.url = f"http://127.0.0.1:{installation.port}"
    installation.serve()
    urls.append(installation.url)
    installation.get("/projects/new/")
    token, barrier = installation.session.cookies["csrftoken"], Barrier(2)

    def send(url, key):
        with requests.Session() as session:
            session.trust_env, session.cookies = False, installation.session.cookies.copy()
            form = {"name": NSL["name"], "start": "north-sea-link", "write_key": key}
            barrier.wait()
            answer = session.post(
                f"{url}/projects/new/", form | {"csrfmiddlewaretoken": token}, allow_redirects=False
            )
        return answer.status_code, answer.headers.get("Location")

    with ThreadPoolExecutor(2) as pool:
        for number in range(ROUNDS):
            first, second = pool.map(send, urls, [f"key-{number}"] * 2)
            assert (first[0], first) == (302, second)
    assert installation.get("/api/v1/projects").json()["count"] == ROUNDS
