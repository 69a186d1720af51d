import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import models, transaction
from django.utils import timezone

INVITATION_LIFE = timedelta(days=7)


def digest(secret: str) -> str:
    """Secrets are long and random, so a fast hash is enough to make a stolen table useless."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Organisation(models.Model):
    name = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    OWNER = "owner"
    EDITOR = "editor"
    VIEWER = "viewer"


class Membership(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role.choices, default=Role.EDITOR)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="one_membership_each")]

    def __str__(self) -> str:
        return f"{self.user} in {self.organisation}"

    @property
    def can_edit(self) -> bool:
        return self.role != Role.VIEWER

    @property
    def is_owner(self) -> bool:
        return self.role == Role.OWNER

    @classmethod
    @transaction.atomic
    def first_of(cls, user: User, organisation_name: str = "") -> "Membership":
        """A user's first membership; one who has none gets an organisation of their own."""
        User.objects.select_for_update().get(pk=user.pk)
        if membership := cls.objects.filter(user=user).first():
            return membership
        organisation = Organisation.objects.create(name=organisation_name or user.username)
        return cls.objects.create(user=user, organisation=organisation, role=Role.OWNER)


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def open(self) -> "InvitationQuerySet":
        return self.filter(expires_at__gt=timezone.now())


class Invitation(models.Model):
    """A link that lets one person join an organisation. Only its hash is kept."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="invitations")
    note = models.CharField("Who it is for", max_length=100)
    role = models.CharField(max_length=10, choices=Role.choices, default=Role.EDITOR)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()

    objects = InvitationQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.note

    @classmethod
    def issue(cls, owner: Membership, note: str, role: str) -> str:
        secret = secrets.token_urlsafe(32)
        cls.objects.create(
            organisation=owner.organisation,
            note=note,
            role=role,
            digest=digest(secret),
            created_by=owner.user,
            expires_at=timezone.now() + INVITATION_LIFE,
        )
        return secret


class Token(models.Model):
    """Lets a program act as one user in one organisation. Only its hash is kept."""

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def issue(cls, membership: Membership, name: str, *, read_only: bool = False) -> str:
        secret = secrets.token_hex(24)
        cls.objects.create(membership=membership, name=name, digest=digest(secret), read_only=read_only)
        return secret


class SetupLink(models.Model):
    """The link that creates the first administrator. It stops working once there is one."""

    digest = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return "Set-up link"

    @classmethod
    @transaction.atomic
    def issue(cls) -> str | None:
        """A new secret, which replaces any earlier one; None if there is an administrator."""
        cls.objects.all().delete()
        if User.objects.filter(is_superuser=True).exists():
            return None
        secret = secrets.token_urlsafe(32)
        cls.objects.create(digest=digest(secret))
        return secret
