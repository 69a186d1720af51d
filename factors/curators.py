"""The group whose members keep the public factors."""

from typing import Any

from django.contrib.auth.models import Group, Permission, User
from django.contrib.contenttypes.models import ContentType
from django.db.models import Model

from factors.models import (
    Composition,
    CompositionShare,
    Constant,
    Edit,
    Edition,
    Equivalent,
    FactorSet,
    Material,
    Region,
    Term,
)

GROUP = "Curators"


def grant(*models: type[Model]) -> Group:
    """Give curators every permission on these models. Their admin pages decide what is frozen."""
    group, _ = Group.objects.get_or_create(name=GROUP)
    types = ContentType.objects.get_for_models(*models).values()
    group.permissions.add(*Permission.objects.filter(content_type__in=types))
    return group


def create_group() -> Group:
    return grant(
        Composition, CompositionShare, Constant, Edit, Edition, Equivalent, FactorSet, Material, Region, Term
    )


def appoint(user: User) -> None:
    user.groups.add(create_group())


def dismiss(user: User) -> None:
    user.groups.remove(*Group.objects.filter(name=GROUP))
    if not (user.is_superuser or user.groups.exists() or user.user_permissions.exists()):
        user.is_staff = False
        user.save(update_fields=["is_staff"])


def admit_to_admin(instance: User | Group, action: str, pk_set: set[int], **kwargs: Any) -> None:
    """Joining the group is enough: without staff status its permissions would be of no use."""
    if action != "post_add" or kwargs.get("raw"):
        return
    joined = pk_set if isinstance(instance, Group) else {instance.pk}
    admitted = User.objects.filter(pk__in=joined, groups__name=GROUP).update(is_staff=True)
    if admitted and isinstance(instance, User):
        instance.is_staff = True
