"""Finding a material from a few typed letters."""

from rapidfuzz import fuzz, utils

from factors.engine.terms import CompiledSet, Material
from scenarios.imports.models import Alias

MOST_SUGGESTIONS = 8
_CERTAIN_ALIAS = 350


def search(compiled: CompiledSet, typed: str) -> list[Material]:
    """The best match first."""
    query = utils.default_process(typed[:100])
    if not query:
        return []
    by_alias = _alias_scores(query)
    scored = [
        (score, m)
        for m in compiled.offered_materials
        if (score := max(_score(query, m), by_alias.get(m.slug, 0)))
    ]
    best = max((score for score, _ in scored), default=0)
    # Guesses at a misspelling are offered only where nothing contains what was typed.
    kept = [(score, m) for score, m in scored if score >= 100 or best < 100]
    return [material for _, material in sorted(kept, key=lambda pair: -pair[0])][:MOST_SUGGESTIONS]


def sure_match(compiled: CompiledSet, typed: str) -> Material | None:
    """The material that Enter adds: the one of that very name, or the only one that fits, by alias too."""
    query, found = utils.default_process(typed), search(compiled, typed)
    if not found:
        return None
    if _score(query, found[0]) == 400:
        return found[0]
    fitting = [material for material in found if _score(query, material) >= 100]
    if _alias_scores(query).get(found[0].slug) == _CERTAIN_ALIAS and found[0] not in fitting:
        fitting.append(found[0])
    return found[0] if fitting == found[:1] else None


def _alias_scores(query: str) -> dict[str, float]:
    """By material. A name that only begins like an alias ranks under any material's own."""
    scores: dict[str, float] = {}
    aliases = Alias.objects.filter(kind__in=("material", "stream"), name__icontains=query.split()[0])
    for name, slug, certain in aliases.values_list("name", "material__slug", "certain"):
        text = utils.default_process(name)
        if text.removesuffix("s") == query.removesuffix("s"):
            scores[slug] = max(scores.get(slug, 0), _CERTAIN_ALIAS if certain else 150)
        elif len(query) > 2 and text.startswith(query):
            scores.setdefault(slug, 100)
    return scores


def _score(query: str, material: Material) -> float:
    name = utils.default_process(material.name)
    if query in (name, utils.default_process(material.slug)):
        return 400
    if name.startswith(query):
        return 300
    if all(f" {word}" in f" {name}" for word in query.split()):
        return 200
    if f" {query}" in f" {utils.default_process(material.category)}":
        return 100
    return min(99, max(fuzz.ratio(query, part, score_cutoff=72) for part in [name, *name.split()]))
