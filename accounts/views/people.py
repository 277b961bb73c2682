"""What administrators do, and accepting an invitation."""

from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Page
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts import actions, setup
from accounts.access import SignedInRequest, administered_by, require, require_regulator
from accounts.forms import AcceptForm, InviteForm, NameForm, SetupForm, UserForm
from accounts.invitations import send_invitation
from accounts.mail import failed_emails
from accounts.models import Email, Invitation, Organisation, Role, User
from web.forms import errors_to
from web.responses import form_page, paginate


@require_GET
def people(request: SignedInRequest) -> HttpResponse:
    organisations = administered_by(request.user)
    if not request.user.organisation.is_regulator:
        return redirect("accounts:organisation", request.user.organisation_id)
    counted = organisations.annotate(member_count=Count("members")).order_by("-kind", "name")
    context = {"page": paginate(request, counted), "emails": _failed_emails(request)}
    return render(request, "accounts/people.html", context)


def _failed_emails(request: SignedInRequest) -> Page[Email]:
    return paginate(request, failed_emails(request.user), "emails")


@require_GET
def organisation(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(administered_by(request.user), pk=pk)
    context = {
        "organisation": found,
        "page": paginate(request, found.members.all()),
        "invitations": actions.still_open(found.invitations.all()),
        "emails": None if request.user.organisation.is_regulator else _failed_emails(request),
    }
    return render(request, "accounts/organisation.html", context)


@require_http_methods(["GET", "POST"])
def new_organisation(request: SignedInRequest) -> HttpResponse:
    require(request.user, Role.ADMINISTRATOR)
    require_regulator(request.user)
    form = NameForm(request.POST or None)
    if form.is_valid():
        with errors_to(form):
            created = actions.create_organisation(
                actor=request.user, kind=Organisation.Kind.DEVELOPER, **form.cleaned_data
            )
            return redirect("accounts:organisation", created.pk)
    return form_page(request, form, "Add a link developer", "Add", back=reverse("accounts:people"))


@require_http_methods(["GET", "POST"])
def rename_organisation(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(administered_by(request.user), pk=pk)
    require_regulator(request.user)
    back = reverse("accounts:organisation", args=[pk])
    form = NameForm(request.POST or None, initial={"name": found.name})
    if form.is_valid():
        with errors_to(form):
            actions.rename_organisation(actor=request.user, organisation=found, **form.cleaned_data)
            return redirect(back)
    seen = {"The name": found.name}
    return form_page(request, form, f"Rename {found}", "Rename", back=back, seen=seen)


@require_http_methods(["GET", "POST"])
def invite(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(administered_by(request.user), pk=pk)
    form = InviteForm(request.POST or None, organisation=found)
    if form.is_valid():
        with errors_to(form):
            answers = form.cleaned_data
            link, is_sent = send_invitation(actor=request.user, organisation=found, **answers)
            email, days = answers["email"], actions.INVITATION_LIFE.days
            context = {"organisation": found, "link": link, "email": email, "days": days}
            return render(request, "accounts/invited.html", context | {"is_sent": is_sent})
    back = reverse("accounts:organisation", args=[pk])
    return form_page(request, form, f"Invite someone to {found}", "Invite", back=back)


@require_POST
def cancel_invitation(request: SignedInRequest, pk: int) -> HttpResponse:
    invitations = Invitation.objects.filter(organisation__in=administered_by(request.user))
    invitation = get_object_or_404(invitations, pk=pk)
    actions.cancel_invitation(actor=request.user, invitation=invitation)
    messages.success(request, "The invitation is cancelled.")
    return redirect("accounts:organisation", invitation.organisation_id)


@require_http_methods(["GET", "POST"])
def change_user(request: SignedInRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, organisation__in=administered_by(request.user), pk=pk)
    back = reverse("accounts:organisation", args=[user.organisation_id])
    form = UserForm(
        request.POST if request.method == "POST" else None,
        organisation=user.organisation,
        initial={key: getattr(user, key) for key in ("name", "email", "roles", "is_active")},
    )
    if form.is_valid():
        with errors_to(form):
            tokens, is_lost = user.tokens.count(), form.cleaned_data.pop("remove_second_factor")
            is_changed = is_lost and actions.remove_second_factor(actor=request.user, user=user)
            is_changed |= actions.change_user(actor=request.user, user=user, **form.cleaned_data)
            state = "changed" if is_changed else "as it was"
            messages.success(request, f"The account of {user} is {state}.")
            if tokens > user.tokens.count():
                messages.warning(request, f"The API tokens of {user} have been revoked.")
            return redirect(back)
    user.refresh_from_db()
    seen = actions.user_facts(user)
    return form_page(request, form, user.name, "Save", lead=user.email, back=back, seen=seen)


@login_not_required
@require_http_methods(["GET", "POST"])
def accept(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = actions.open_invitation(secret)
    if invitation is None:
        return render(request, "accounts/lapsed.html", status=404)
    form = AcceptForm(request.POST or None, initial={"email": invitation.email})
    form.fields["email"].disabled = bool(invitation.email)
    if form.is_valid():
        with errors_to(form):
            user = actions.accept_invitation(secret=secret, **form.cleaned_data)
            signed_in: HttpResponse = perform_login(request, user)
            return signed_in
    return form_page(request, form, f"Join {invitation.organisation}", "Create account")


@login_not_required
@require_http_methods(["GET", "POST"])
def set_up(request: HttpRequest, secret: str) -> HttpResponse:
    if not setup.is_open(secret):
        return render(request, "accounts/setup_lapsed.html", status=404)
    form = SetupForm(request.POST or None)
    if form.is_valid():
        with errors_to(form):
            user = setup.set_up(secret=secret, **form.cleaned_data)
            messages.success(request, "You are the administrator. Now invite everyone else.")
            signed_in: HttpResponse = perform_login(request, user)
            return signed_in
    lead = "This account adds the link developers, and invites the regulator's staff."
    return form_page(request, form, "Set up the first administrator", "Create account", lead=lead)
