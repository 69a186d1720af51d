"""Changing who belongs to an organisation. Callers check who may; refusals are ValidationError."""

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction

from warm.accounts.models import Invitation, Membership, Organisation, Role


@transaction.atomic
def found(user: User, name: str) -> Membership:
    return Membership.objects.create(
        user=user, organisation=Organisation.objects.create(name=name), role=Role.OWNER
    )


@transaction.atomic
def set_role(member: Membership, role: Role | None) -> None:
    """None removes the member, and their tokens with them."""
    organisation = Organisation.objects.select_for_update(no_key=True).get(pk=member.organisation_id)
    others = organisation.memberships.exclude(pk=member.pk)
    if role != Role.OWNER and not others.filter(role=Role.OWNER, user__is_active=True).exists():
        raise ValidationError("An organisation needs an owner. Make somebody else one first.")
    if role != Role.OWNER:
        # Or a former owner could let themselves back in.
        organisation.invitations.filter(created_by=member.user).delete()
    if role is None:
        member.delete()
    else:
        organisation.memberships.filter(pk=member.pk).update(role=role)


@transaction.atomic
def accept(invitation: Invitation, user: User) -> Membership:
    """Somebody who is a member already keeps their role, and leaves the link for whom it was meant."""
    membership, joined = Membership.objects.get_or_create(
        user=user, organisation=invitation.organisation, defaults={"role": invitation.role}
    )
    if joined and not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise ValidationError("Somebody else has just used this invitation.")
    return membership
