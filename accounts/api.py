"""Who is calling the API."""

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest
from ninja.security import HttpBearer

from accounts.access import Visitor
from accounts.actions import hash_secret
from accounts.models import User


def user_of_token(request: HttpRequest) -> User | None:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return None
    user = User.objects.filter(tokens__secret_hash=hash_secret(secret.strip())).first()
    return user if user and user.may_sign_in else None


def visitor_of(request: HttpRequest) -> Visitor:
    """For an operation that is public, and shows more to a caller with a token."""
    return user_of_token(request) or AnonymousUser()


class PersonalToken(HttpBearer):
    """A session's cookie counts for nothing here, so no other site can act through a browser."""

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := user_of_token(request):
            request.user = user
        return user
