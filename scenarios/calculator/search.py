"""Finding a material from a few typed letters."""

from rapidfuzz import fuzz, utils

from factors.engine.terms import CompiledSet, Material

MOST_SUGGESTIONS = 8


def offered_materials(compiled: CompiledSet) -> list[Material]:
    """The materials that a set has factors for."""
    return [compiled.materials[index] for index in sorted(set(compiled.material.tolist()))]


def search(compiled: CompiledSet, typed: str) -> list[Material]:
    """The best match first."""
    query = utils.default_process(typed[:100])
    if not query:
        return []
    scored = [(score, m) for m in offered_materials(compiled) if (score := _score(query, m))]
    best = max((score for score, _ in scored), default=0)
    # Guesses at a misspelling are offered only where nothing contains what was typed.
    kept = [(score, m) for score, m in scored if score >= 100 or best < 100]
    return [material for _, material in sorted(kept, key=lambda pair: -pair[0])][:MOST_SUGGESTIONS]


def sure_match(compiled: CompiledSet, typed: str) -> Material | None:
    """The material that Enter adds: the one of that very name, or the only one that fits."""
    query, found = utils.default_process(typed), search(compiled, typed)
    score = _score(query, found[0]) if found else 0
    return found[0] if score == 400 or (score >= 100 and len(found) == 1) else None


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
