"""How django-allauth is fitted to accounts that exist by invitation only."""

from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.auth_backends import AuthenticationBackend
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.mail import send_email
from accounts.models import User
from web.prepared import prepared


@prepared
def _user(pk: int) -> QuerySet[User]:
    return User.objects.filter(pk=pk).order_by()


class Backend(AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: int) -> User | None:
        return next(filter(self.user_can_authenticate, _user(user_id)), None)

    def user_can_authenticate(self, user: User) -> bool:
        """Also asked on each request, so a demo session ends when demo mode does."""
        return user.may_sign_in


class Adapter(DefaultAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def pre_login(self, request: HttpRequest, user: User, **options: Any) -> Any:
        if not user.may_sign_in:
            return self.respond_user_inactive(request, user)
        return super().pre_login(request, user, **options)

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        site = {"name": "linktarget", "domain": urlsplit(settings.PUBLIC_URL).netloc}
        context = {"email": email, "current_site": site} | context
        message = self.render_mail(template_prefix, email, context)
        send_email([email], message.subject, message.body)
