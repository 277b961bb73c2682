import re
from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.functions import Concat

from accounts.models import AuditEvent, Organisation, User
from web.forms import NameField, set_choices

_DATE = forms.DateInput(attrs={"type": "date"})


class NameForm(forms.Form):
    name = NameField(label="Name")


class _RolesForm(forms.Form):
    roles = forms.MultipleChoiceField(
        label="Roles",
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="With no role, a person reads what their organisation can, and changes nothing.",
    )

    def __init__(self, *arguments: Any, organisation: Organisation, **options: Any) -> None:
        super().__init__(*arguments, **options)
        set_choices(self, roles=[(role.value, role.label) for role in organisation.possible_roles])


class InviteForm(_RolesForm):
    email = forms.EmailField(
        label="Email address",
        required=False,
        max_length=254,
        help_text="Leave it empty for a link that lets its holder give their own address.",
    )
    field_order = ["email", "roles"]


class UserForm(_RolesForm):
    name = NameField(
        label="Name", required=False, help_text="What they have signed keeps the name as it was."
    )
    email = forms.EmailField(
        label="Email address",
        required=False,
        max_length=254,
        help_text="They sign in with it. Changing it ends their sessions and API tokens.",
    )
    is_active = forms.BooleanField(label="Active: this person can sign in", required=False)
    remove_second_factor = forms.BooleanField(
        label="Remove their second factor",
        required=False,
        help_text="For someone who has lost both their device and their recovery codes. "
        "It ends their sessions and API tokens.",
    )
    field_order = ["name", "email"]


class AcceptForm(forms.Form):
    name = NameField(label="Your name")
    email = forms.EmailField(label="Email address", max_length=254)
    password = forms.CharField(
        label="Password",
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        validators=[validate_password],
        help_text="At least 10 characters.",
    )


class SetupForm(AcceptForm):
    organisation = NameField(
        label="Regulator (optional)", required=False, help_text="Your organisation, such as Ofgem."
    )


def _mentions(text: str) -> Q:
    """Each letter is spelt in both cases, since a database may know only ASCII's."""
    cases = ({each for each in (c, c.lower(), c.upper()) if len(each) == 1} for c in text)
    pattern = "".join(f"(?:{'|'.join(map(re.escape, sorted(letter)))})" for letter in cases)
    organisations = Organisation.objects.filter(name__regex=pattern)
    found = Q(scope__owner__in=organisations)
    for column in ("actor", "action", "subject"):
        found |= Q(**{f"{column}__regex": pattern})
    members = User.objects.filter(organisation__in=organisations)
    signatures = members.values(
        signature=Concat("name", Value(" <"), "email", Value(">"), output_field=TextField())
    )
    return found | Q(actor__in=signatures)


class AuditFilter(forms.Form):
    q = forms.CharField(
        label="Person, organisation, action or subject", required=False, max_length=200
    )
    since = forms.DateField(label="From", required=False, widget=_DATE)
    until = forms.DateField(label="To", required=False, widget=_DATE)

    def apply(self, events: QuerySet[AuditEvent]) -> QuerySet[AuditEvent]:
        if text := self.cleaned_data.get("q"):
            events = events.filter(_mentions(text))
        if since := self.cleaned_data.get("since"):
            events = events.filter(at__date__gte=since)
        if until := self.cleaned_data.get("until"):
            events = events.filter(at__date__lte=until)
        return events
