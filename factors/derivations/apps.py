from django.apps import AppConfig


class DerivationsConfig(AppConfig):
    name = "factors.derivations"
    verbose_name = "Methods"

    def ready(self) -> None:
        from factors import guards
        from factors import services as factor_services
        from factors.derivations import coefficients
        from factors.derivations.models import CustomFactor, SetCoefficient

        guards.protect(SetCoefficient)
        guards.protect(CustomFactor)
        factor_services.cloned.connect(coefficients.copy_coefficients)
        factor_services.checking.connect(coefficients.stale_terms)
