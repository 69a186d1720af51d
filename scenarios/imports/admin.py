from django.contrib import admin

from factors.admin.base import CuratedAdmin, CuratedForm
from factors.models import Material
from scenarios.imports.engine.match.names import phrase_of
from scenarios.imports.models import Alias
from warm.core.errors import Problem, quoted

# By kind: whether it must have a material, and a pathway. None where it may.
_NEEDS = {
    "material": (True, False),
    "stream": (True, None),
    "pathway": (None, True),
    "no_material": (False, False),
    "no_pathway": (False, False),
}


class AliasForm(CuratedForm):
    def problems(self) -> list[Problem]:
        data, found = self.cleaned_data, []
        for field, needed in zip(("material", "pathway"), _NEEDS[data["kind"]], strict=True):
            if needed is not None and needed != bool(data[field]):
                found.append(
                    Problem(field, "invalid", f"This kind {'needs a' if needed else 'has no'} {field}.")
                )
        phrase = phrase_of(data["name"])
        taken = [
            *Alias.objects.exclude(pk=self.instance.pk).values_list("name", flat=True),
            *Material.objects.filter(organisation=None).values_list("name", flat=True),
        ]
        if not phrase:
            found.append(Problem("name", "invalid", "Use at least one letter or digit."))
        elif same := next((name for name in taken if phrase_of(name) == phrase), None):
            found.append(Problem("name", "invalid", f"This reads the same as {quoted(same)}, which exists."))
        return found


@admin.register(Alias)
class AliasAdmin(CuratedAdmin):
    form = AliasForm
    fields = list_display = ("name", "kind", "material", "pathway", "certain", "model_labelled")
    list_filter = ["kind", "certain", "model_labelled"]
    list_select_related = ["material"]
    search_fields = ["name", "material__name", "pathway"]
