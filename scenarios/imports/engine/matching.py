"""From a label to a material and a pathway. What is not certain is only suggested."""

from dataclasses import dataclass

from rapidfuzz import fuzz, process

from scenarios.imports.engine.names import Lexicon, LexiconEntry, Meaning, meaning_of, words_of


@dataclass(frozen=True)
class FileLabel:
    text: str
    """What the file calls the material."""
    destination: str = ""
    """What it says of where the material went."""
    stated: bool = False
    """The destination is from a pathway column, so only it can say. Otherwise it is from a heading."""

    def __str__(self) -> str:
        return " · ".join(filter(None, [self.text, self.destination])) or "No label"


@dataclass(frozen=True)
class Guess:
    value: str = ""
    certain: bool = False
    """Certain and without a value: WARM has no such thing."""
    usual: bool = False
    """The file does not say so, but this is where such a stream goes."""
    silent: bool = False
    """The file says nothing at all."""


def material_of(lexicon: Lexicon, label: FileLabel) -> Guess:
    meaning = meaning_of(lexicon, label.text)
    guess = _material(lexicon, meaning)
    if guess.certain or (guess.value and meaning.of("material")):
        return guess
    by_destination = _material(lexicon, meaning_of(lexicon, label.destination)).value
    if meaning.aliases or not label.text:
        return Guess("" if meaning.of("no_material") else by_destination or guess.value)
    return Guess(_nearest(lexicon, label.text))


def _material(lexicon: Lexicon, meaning: Meaning) -> Guess:
    named = meaning.of("material")
    if foreign := meaning.of("no_material"):
        # "Trash and furniture" is mostly trash.
        mixed = named or (meaning.several and meaning.of("stream"))
        return Guess(certain=not mixed and not meaning.negated and all(alias.certain for alias in foreign))
    streams, fallbacks = meaning.of("stream"), [alias for alias in meaning.of("pathway") if alias.material]
    if meaning.several:
        found = named + streams + ([] if named else fallbacks)
    else:
        found = _narrowest(lexicon, named) or streams or fallbacks
    if not found:
        return Guess()
    agreed = len({alias.material for alias in found}) == 1
    # "Paper trash" is paper; "glass organics" is anybody's guess.
    odd = bool(named) and any(not alias.certain for alias in streams)
    certain = agreed and not odd and not meaning.unknown and all(alias.certain for alias in found)
    return Guess(found[0].material, certain)


def _narrowest(lexicon: Lexicon, named: list[LexiconEntry]) -> list[LexiconEntry]:
    """ "PET plastic" is PET: a mixed material gives way to one of its own category."""
    narrow = [alias for alias in named if not alias.material.startswith("mixed-")]
    categories = {lexicon.materials[alias.material].category for alias in named}
    return narrow if narrow and len(categories) == 1 else named


def _nearest(lexicon: Lexicon, text: str) -> str:
    names = [(" ".join(phrase), alias.material) for phrase, alias in lexicon.phrases.items()]
    near = process.extractOne(
        " ".join(words_of(text)), [name for name, _ in names], scorer=fuzz.ratio, score_cutoff=80
    )
    return names[near[2]][1] if near else ""


def pathway_of(lexicon: Lexicon, label: FileLabel) -> Guess:
    there = pathway_in(meaning_of(lexicon, label.destination))
    here = pathway_in(meaning_of(lexicon, label.text))
    if label.stated and label.destination:
        return Guess(here.value) if there.silent else there
    if label.stated:
        return here if here.certain and not here.usual else Guess(here.value)
    if here.silent or there.silent:
        return there if here.silent else here
    if here.value == there.value:
        return here if there.usual or not there.certain else there
    # The row and its heading disagree.
    return here if here.certain and not here.value else Guess(here.value if not here.usual else there.value)


def pathway_in(meaning: Meaning) -> Guess:
    stated, foreign = meaning.of("pathway"), meaning.of("no_pathway")
    if foreign:
        return Guess(certain=not stated and not meaning.negated and all(alias.certain for alias in foreign))
    usual = [alias for alias in meaning.of("stream") if alias.pathway]
    found = stated + usual if meaning.several else stated or usual
    if not found:
        return Guess(silent=True)
    agreed = len({alias.pathway for alias in found}) == 1
    certain = agreed and not meaning.negated and all(alias.certain for alias in found)
    return Guess(found[0].pathway, certain, usual=not stated)


def names_a_material(lexicon: Lexicon, text: str) -> bool:
    """Whether the text is plainly one material, and not a stream or a family such as `paper`."""
    meaning = meaning_of(lexicon, text)
    guess = _material(lexicon, meaning)
    if not guess.certain or meaning.unknown:
        return False
    return bool(guess.value and meaning.exact and not meaning.of("pathway")) or not guess.value.startswith(
        "mixed-"
    )
