"""What a curator reads before publishing: how a set differs from its parent."""

import json
from typing import Any

from factors import extensions, services
from factors.browsing import unit_of
from factors.catalogue import compile_record, read_terms
from factors.engine import checks
from factors.engine.differences import factor_changes, term_changes, value_changes
from factors.engine.option_words import describe_options
from factors.engine.options import Options
from factors.engine.terms import CompiledSet
from factors.methods.report_terms import is_built
from factors.models import FactorSet


def _regions(record: FactorSet) -> dict[str, float]:
    regions = services.regions_of(record).items()
    return {f"{region}, {name}": value for region, values in regions for name, value in values.items()}


def _settings(record: FactorSet) -> dict[str, str]:
    caveats = json.dumps(record.caveats, ensure_ascii=False, sort_keys=True)
    return {"Usual unit": record.ghg_unit, "Equivalents": record.equivalents_edition, "Caveats": caveats}


def _options(options: Options, before: CompiledSet, after: CompiledSet) -> str:
    phrases = [*describe_options(options, after), *describe_options(options, before)]
    return "; ".join(dict.fromkeys(phrases)) or "Defaults"


def review(record: FactorSet) -> dict[str, Any]:
    parent = record.parent
    if parent is None:
        return {}
    terms = read_terms(record)
    changes = term_changes(read_terms(parent), terms)
    context: dict[str, Any] = {
        "summary": services.count_changes(changes),
        "terms": [change.written() for change in changes],
        "unsourced": sum(c.keeps_source and not (c.after and is_built(c.after)) for c in changes),
        "regions": value_changes(_regions(parent), _regions(record)),
        "added": {
            name: value_changes(values(parent), values(record))
            for name, values in extensions.compared.items()
        },
        "settings": value_changes(_settings(parent), _settings(record)),
    }
    faulty = any(next(checks.term_problems(term), None) for term in terms)
    if faulty or checks.check_regions(services.regions_of(record), services.regions_of(parent)):
        return context | {"factors": None}
    before, after = compile_record(parent), compile_record(record)
    names = {**before.material_names, **after.material_names}
    factors = [
        {
            "change": change,
            "material": names[change.material],
            "unit": unit_of(change.indicator, "mtco2e"),
            "options": _options(change.options, before, after),
        }
        for change in factor_changes(before, after)
    ]
    return context | {"factors": factors}
