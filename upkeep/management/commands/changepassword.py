import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword

from accounts.actions import end_access
from accounts.models import User


class Command(changepassword.Command):
    help = "Changes a person's password, and ends their sessions and API tokens."

    def handle(self, *arguments: Any, **options: Any) -> str:
        email = (options["username"] or getpass.getuser()).lower()
        done = super().handle(*arguments, **options | {"username": email})
        user = User.objects.get(email=email)
        news = end_access(actor=None, user=user, reason="user.password-reset")
        return f"{done}. Their API tokens are revoked." if news else f"{done}."
