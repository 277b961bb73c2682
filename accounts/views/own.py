"""A person's own account, tokens and notifications, and the demo's sign-in buttons."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts import actions
from accounts.access import SignedInRequest
from accounts.forms import NameForm
from accounts.models import User
from accounts.sessions import sign_ins_of
from web.responses import paginate


@never_cache
@require_http_methods(["GET", "POST"])
def profile(request: SignedInRequest) -> HttpResponse:
    form, secret = NameForm(request.POST or None), ""
    if form.is_valid():
        form, secret = NameForm(), actions.create_token(actor=request.user, **form.cleaned_data)
    form.fields["name"].label = "What the new token is for"
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.order_by("pk")}
    return render(
        request, "accounts/profile.html", context | {"sessions": sign_ins_of(request.user)}
    )


@require_POST
def end_session(request: SignedInRequest, session_id: str) -> HttpResponse:
    was_there = actions.end_session(actor=request.user, session_id=session_id)
    messages.success(request, f"That session {'is' if was_there else 'had already'} ended.")
    return redirect("accounts:profile")


@require_POST
def end_access(request: SignedInRequest) -> HttpResponse:
    kept = request.session.session_key
    actions.end_access(actor=request.user, user=request.user, kept_session=kept)
    messages.success(request, "You are signed in here alone, and have no API token.")
    return redirect("accounts:profile")


@require_POST
def revoke_token(request: SignedInRequest, pk: int) -> HttpResponse:
    actions.revoke_token(actor=request.user, token=get_object_or_404(request.user.tokens, pk=pk))
    messages.success(request, "The token is revoked.")
    return redirect("accounts:profile")


@require_GET
def notifications(request: SignedInRequest) -> HttpResponse:
    page = paginate(request, request.user.notifications.all())
    if unread := [notification.pk for notification in page if not notification.is_read]:
        request.user.notifications.filter(pk__in=unread).update(is_read=True)
    return render(request, "accounts/notifications.html", {"page": page})


@login_not_required
@require_POST
def demo_sign_in(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    email = request.POST.get("email", "").replace("\0", "")
    user = get_object_or_404(User, is_demo=True, is_active=True, email=email)
    login(request, user)
    actions.record_own_event(actor=user, name="user.signed-in")
    onward = request.POST.get("next", "")
    is_local = onward.startswith("/") and url_has_allowed_host_and_scheme(onward, None)
    return redirect(onward if is_local else settings.LOGIN_REDIRECT_URL)
