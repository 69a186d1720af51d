from django.apps import AppConfig


class DerivationsConfig(AppConfig):
    name = "factors.derivations"
    verbose_name = "Methods"

    def ready(self) -> None:
        from factors import curation, guards
        from factors.derivations import building
        from factors.derivations.models import CustomFactor, SetCoefficient

        guards.protect(SetCoefficient)
        guards.protect(CustomFactor)
        curation.cloned.connect(building.copy_coefficients)
        curation.checking.connect(building.stale_terms)
