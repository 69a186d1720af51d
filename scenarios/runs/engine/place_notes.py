"""Which of an area's places have their own composition and landfill settings, and which take the run's."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from factors.engine.compositions import MIXED_MSW
from factors.engine.rule import has_option
from factors.engine.terms import Floats
from factors.engine.vocabulary import CONDITION_LABELS, CONDITIONS, DISPOSAL
from scenarios.engine.notes import Note
from scenarios.engine.wording import listed
from scenarios.runs.engine.ledger import Ledger, Place
from scenarios.runs.engine.plan import OWN_OPTIONS, RunPlan
from warm.core.numbers import rounded_amount


def place_notes(plan: RunPlan, ledger: Ledger) -> list[Note]:
    return [*_compositions(plan, ledger), *_settings(plan, ledger.places), *_overridden(plan, ledger.places)]


def setting_in_words(option: str, value: str) -> str:
    return CONDITIONS[option][value].partition(" (")[0].lower()


def trash_tons(ledger: Ledger) -> Floats:
    """By place: the Mixed MSW that a composition can split."""
    is_trash = np.array([each.material == MIXED_MSW and each.pathway in DISPOSAL for each in ledger.streams])
    return np.bincount(ledger.place, ledger.tons * is_trash[ledger.stream], len(ledger.places)).astype(float)


def _compositions(plan: RunPlan, ledger: Ledger) -> Iterator[Note]:
    trash = list(zip(ledger.places, trash_tons(ledger).tolist(), strict=True))
    counts = Counter(plan.mix_at(place) for place, tons in trash if tons)
    used = [(mix, count) for mix, count in counts.most_common() if mix]
    if len(counts) == 1 and used:
        [(mix, _)] = used
        yield Note("composition", f"Mixed MSW is split as “{mix.name}”, from {mix.source}.")
    elif used:
        shares = listed((f"“{mix.name}” at {_places(count)}" for mix, count in used), most=3)
        yield Note("composition", f"Mixed MSW is split by each place's composition: {shares}.")
    if plan.mix and used and plan.mix not in counts:
        message = f"The run's composition, “{plan.mix.name}”, is not used here: a place's own comes first."
        yield Note("composition", message)
    if idle := sum(1 for place, tons in trash if place.composition and not tons):
        message = f"At {_places(idle)}, a composition finds no landfilled or burned Mixed MSW to split."
        yield Note("composition", message)
    unsplit = sum(tons for place, tons in trash if not plan.mix_at(place))
    if unsplit and any(policy.programme for policy in plan.policies):
        yield Note(
            "unsplit_trash",
            f"No programme reaches the {rounded_amount(unsplit)} short tons of Mixed MSW that have no "
            "composition.",
        )


def _settings(plan: RunPlan, places: Sequence[Place]) -> Iterator[Note]:
    for option in OWN_OPTIONS:
        counts = Counter(getattr(place, option) for place in places)
        others = counts.pop("", 0)
        if not counts:
            continue
        label = CONDITION_LABELS[option]
        if not has_option(plan.compiled, option):
            message = f"This factor set has no setting for {label.lower()}, so places' own are not used."
        elif len(places) == 1:
            message = f"{label} is the place's own: {setting_in_words(option, *counts)}."
        else:
            shares = (
                f"{setting_in_words(option, value)} at {count:,}" for value, count in counts.most_common()
            )
            message = f"{label} is each place's own: {listed(shares)}."
            if others and not plan.request.options.landfill:
                run_setting = setting_in_words(option, getattr(plan.request.options, option))
                message += f" The run's setting, {run_setting}, applies only to {_places(others)} with none."
        yield Note("place_settings", message)


def _overridden(plan: RunPlan, places: Sequence[Place]) -> Iterator[Note]:
    """Where what the user chose for the run gives way to a place's own."""
    options, sentences = plan.request.options, []

    def at(count: int) -> str:
        return "this place" if len(places) == 1 else f"{count:,} of the {len(places):,} places"

    if options.landfill:
        if with_gas := sum(1 for place in places if place.landfill_gas):
            collection = CONDITIONS["collection"][options.collection].lower()
            moisture = setting_in_words("moisture", options.moisture)
            sentences.append(
                f"Your own landfill is not used at {at(with_gas)}, whose own gas recovery comes first. There "
                f"collection is {collection}, and moisture is the place's own, or else {moisture}."
            )
        if with_moisture := sum(1 for place in places if place.moisture and not place.landfill_gas):
            sentences.append(f"At {at(with_moisture)}, your own landfill decays at the place's own moisture.")
    else:
        for option in OWN_OPTIONS:
            count = sum(1 for place in places if getattr(place, option))
            if count and option in options.changed():
                label = CONDITION_LABELS[option].lower()
                sentences.append(f"The run's {label} is not used at {at(count)}, whose own comes first.")
    if sentences:
        yield Note("options_overridden", " ".join(sentences))


def _places(count: int) -> str:
    return "1 place" if count == 1 else f"{count:,} places"
