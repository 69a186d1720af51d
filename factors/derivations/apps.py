from django.apps import AppConfig


class DerivationsConfig(AppConfig):
    name = "factors.derivations"
    verbose_name = "Methods"

    def ready(self) -> None:
        from factors import extensions, guards
        from factors import services as factor_services
        from factors.derivations import coefficients
        from factors.derivations.models import CustomFactor, SetCoefficient
        from factors.derivations.services import own_sets

        guards.protect(SetCoefficient)
        guards.protect(CustomFactor)
        factor_services.cloned.connect(coefficients.copy_coefficients)
        factor_services.checking.connect(coefficients.stale_terms)
        extensions.superseded.append(own_sets.earlier_versions)
        extensions.compared["Coefficient"] = coefficients.in_words
        for place in ("factor", "set_origin", "set_tools"):
            extensions.templates[place].append(f"methods/added/{place}.html")
