"""One account for each role, made when a test first asks for it."""

from functools import cached_property

from django.db import connection
from django.test import Client

from accounts.actions import create_organisation, create_token, create_user
from runs.execution import execute_chunk
from runs.models import Chunk, Run
from tests.deployment.installation import wait_until

PASSWORD = "a long enough password"

_ACCOUNTS = {
    "developer": ("company", ["developer"]),
    "colleague": ("company", ["developer"]),
    "viewer": ("company", []),
    "company_administrator": ("company", ["administrator"]),
    "rival": ("rival_company", ["developer", "administrator"]),
    "reviewer": ("regulator", ["reviewer"]),
    "approver": ("regulator", ["approver"]),
    "steward": ("regulator", ["steward"]),
    "administrator": ("regulator", ["administrator"]),
}
NAMES = tuple(_ACCOUNTS)


class People:
    @cached_property
    def company(self):
        return create_organisation(actor=None, name="Link company", kind="developer")

    @cached_property
    def rival_company(self):
        return create_organisation(actor=None, name="Rival company", kind="developer")

    @cached_property
    def regulator(self):
        return create_organisation(actor=None, name="Regulator", kind="regulator")

    def __getattr__(self, name):
        if name not in _ACCOUNTS:
            raise AttributeError(name)
        organisation, roles = _ACCOUNTS[name]
        user = create_user(
            organisation=getattr(self, organisation),
            email=f"{name}@example.test",
            name=f"Test {name.replace('_', ' ')}",
            roles=roles,
            password=PASSWORD,
        )
        setattr(self, name, user)
        return user


def client_of(user):
    client = Client()
    if user is not None:
        client.force_login(user)
    return client


def api_client_of(user):
    if user is None:
        return Client()
    return Client(headers={"Authorization": f"Bearer {create_token(actor=user, name='Tests')}"})


def finish_runs():
    """Does all waiting work here and now. Inside a test's transaction no thread would see it."""
    while chunk := Chunk.objects.filter(status="waiting").order_by("pk").first():
        execute_chunk(chunk.pk)
    if not connection.in_atomic_block:  # Outside one, a thread may have taken a chunk first.
        wait_until(lambda: not Run.objects.filter(status__in=Run.OPEN).exists())
