from django.apps import AppConfig
from django.db.models.signals import m2m_changed, post_migrate, pre_migrate


class FactorsConfig(AppConfig):
    name = "factors"

    def ready(self) -> None:
        from django.contrib.auth.models import User

        from factors import curators, guards

        pre_migrate.connect(guards.before_migrating, sender=self)
        post_migrate.connect(guards.after_migrating, sender=self)
        m2m_changed.connect(curators.admit_to_admin, sender=User.groups.through)
