"""Where each person starts after signing in."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path

from accounts.access import SignedInRequest


def start(request: SignedInRequest) -> HttpResponse:
    return redirect("/")


urlpatterns = [path("start/", start, name="start")]
