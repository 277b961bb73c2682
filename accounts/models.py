"""Who there is, who owns what, and what they have done."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, ClassVar, TypedDict

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from web.db import DocumentField, Frozen


class Role(models.TextChoices):
    DEVELOPER = "developer", "Link developer"
    REVIEWER = "reviewer", "Reviewer"
    APPROVER = "approver", "Approver"
    STEWARD = "steward", "Data steward"
    ADMINISTRATOR = "administrator", "Administrator"


class Audience(models.TextChoices):
    STEWARDS = "stewards"
    REGULATOR = "regulator"
    PUBLIC = "public"


class Organisation(models.Model):
    class Kind(models.TextChoices):
        DEVELOPER = "developer", "Link developer"
        REGULATOR = "regulator", "Regulator"

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=Kind)
    is_fictional = models.BooleanField(default=False)
    # Holds the events of its accounts, which its own people and the regulator may see.
    scope = models.OneToOneField("Scope", models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("name"), name="organisation_name_unique")]

    def __str__(self) -> str:
        return f"{self.name} (fictional)" if self.is_fictional else self.name

    @property
    def is_regulator(self) -> bool:
        return self.kind == self.Kind.REGULATOR

    @property
    def possible_roles(self) -> list[Role]:
        if self.is_regulator:
            return [Role.REVIEWER, Role.APPROVER, Role.STEWARD, Role.ADMINISTRATOR]
        return [Role.DEVELOPER, Role.ADMINISTRATOR]


class Scope(models.Model):
    """Records that are seen together: by their owner, and by each audience with a grant."""

    owner = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Scope {self.pk}"


class Grant(models.Model):
    scope = models.ForeignKey(Scope, models.CASCADE, related_name="grants")
    audience = models.CharField(max_length=20, choices=Audience)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["scope", "audience"], name="grant_unique")]

    def __str__(self) -> str:
        return f"{self.audience} may see scope {self.scope_id}"


class Protected(models.Model):
    """A record that `accounts.access` guards."""

    scope = models.ForeignKey(Scope, models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class UserManager(BaseUserManager["User"]):
    # The action behind `create_superuser`. The app supplies it, since actions import models.
    create_administrator: ClassVar[Callable[..., "User"]]

    def get_queryset(self) -> models.QuerySet["User"]:
        return super().get_queryset().select_related("organisation")

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())

    def create_superuser(self, *, email: str, name: str, password: str | None, **_: Any) -> "User":
        """What `createsuperuser` calls."""
        return UserManager.create_administrator(email=email, name=name, password=password)


class FormerIdentity(TypedDict):
    """A name and address that a person had, until this time and this audit event."""

    name: str
    email: str
    until: str
    until_event: int


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="members")
    roles = models.JSONField(default=list)
    is_active = models.BooleanField(default=True)
    is_demo = models.BooleanField(default=False)
    # Each `FormerIdentity`, oldest first.
    former = DocumentField(default=list)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def name_at(self, when: datetime) -> str:
        """Return the name that this person had then, which is the one on what they signed."""
        earlier = (was for was in self.former if when < datetime.fromisoformat(was["until"]))
        return str(next(earlier, {"name": self.name})["name"])

    def has_had(self, email: str | None) -> bool:
        return email in (self.email, *(was["email"] for was in self.former))

    @property
    def may_sign_in(self) -> bool:
        return self.is_active and (settings.DEMO or not self.is_demo)

    @property
    def role_labels(self) -> list[str]:
        return [str(role.label) for role in Role if role in self.roles]


class Invitation(models.Model):
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="invitations")
    email = models.EmailField(blank=True)
    roles = models.JSONField(default=list)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Invitation for {self.email or 'whoever has the link'}"


class Token(models.Model):
    """A personal API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=200)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class Notification(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="notifications")
    text = models.TextField()
    url = models.CharField(max_length=500)
    created_at = models.DateTimeField(default=timezone.now)
    is_read = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text


class Email(models.Model):
    """An email that has not gone yet, or never will. One that has gone is deleted."""

    address = models.EmailField()
    # Its subject and body, encrypted.
    content = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    # None once it is given up.
    next_try_at = models.DateTimeField(null=True, default=timezone.now)
    problem = models.CharField(max_length=300, blank=True)

    def __str__(self) -> str:
        return f"Email to {self.address}"


class AuditEvent(Protected, Frozen):
    """`hash` covers `previous_hash` and `content_hash`, so the chain checks without the content."""

    sequence = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField()
    actor = models.CharField(max_length=500)
    action = models.CharField(max_length=100, db_index=True)
    subject = models.TextField()
    before = DocumentField(null=True)
    after = DocumentField(null=True)
    # Without it, a private event could be found by hashing guesses.
    salt = models.CharField(max_length=32)
    content_hash = models.CharField(max_length=64)
    previous_hash = models.CharField(max_length=64, unique=True)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["-sequence"]

    def __str__(self) -> str:
        return f"Event {self.sequence}"

    @property
    def actor_email(self) -> str:
        return self.actor.rpartition(" <")[2].removesuffix(">")

    def is_by(self, user: User) -> bool:
        earlier = (was for was in user.former if self.sequence <= was["until_event"])
        then = next(earlier, {"name": user.name, "email": user.email})
        return self.actor == f"{then['name']} <{then['email']}>"


class AuditHead(models.Model):
    """The one row that holds the end of the chain. Every action locks it first."""

    sequence = models.PositiveBigIntegerField(default=0)
    hash = models.CharField(max_length=64, default="0" * 64)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_audit_head")]

    def __str__(self) -> str:
        return f"Event {self.sequence}, {self.hash}"
