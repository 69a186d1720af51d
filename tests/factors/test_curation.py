from dataclasses import replace

import pytest

from factors import catalogue, curation
from factors.catalogue import read_terms
from factors.engine.errors import InvalidInput, Problem
from factors.models import FactorSet, Material
from tests.factors.small import TERMS, term

BY = {"user": None, "reason": "Test"}


def test_a_clone_is_a_full_copy_that_nobody_can_use_yet(parent, draft):
    assert read_terms(draft) == TERMS
    assert curation.regions_of(draft) == curation.regions_of(parent)
    edit = draft.edits.get()
    assert (edit.author, edit.summary, edit.reason) == ("curator", "Cloned from small", "Local study")
    with pytest.raises(InvalidInput, match="not a published"):
        catalogue.find("local")


@pytest.mark.parametrize(
    ("given", "field"),
    [({"slug": "warm-16"}, "slug"), ({"slug": "a b"}, "slug"), ({"reason": " "}, "reason")],
)
def test_a_refused_clone_leaves_nothing(parent, given, field):
    with pytest.raises(InvalidInput, match=f"^{field}: "):
        curation.clone(parent, **{"slug": "copy", "name": "Copy", **BY, **given})
    assert not FactorSet.objects.filter(name="Copy").exists()


def test_a_private_set_cannot_be_cloned_out_of_its_organisation(private_set):
    with pytest.raises(InvalidInput, match="within its organisation"):
        curation.clone(private_set, slug="leak", name="Leak", **BY)


def test_another_app_joins_in_cloning_and_checking(parent):
    def copy(parent, draft, **kwargs):
        copies.append((parent.slug, draft.terms.count()))

    def object_to(record, **kwargs):
        return [Problem("fuel", "invalid", "No coal.")]

    copies = []
    curation.cloned.connect(copy)
    curation.checking.connect(object_to)
    try:
        with pytest.raises(InvalidInput, match="No coal"):
            curation.publish(curation.clone(parent, slug="copy", name="Copy", **BY), **BY)
    finally:
        curation.cloned.disconnect(copy)
        curation.checking.disconnect(object_to)
    assert copies == [("small", len(TERMS))]


def test_setting_terms_records_before_and_after(draft):
    curation.set_terms(draft, [replace(TERMS[0], value=1.5, source="Study")], keep_others=True, **BY)
    assert draft.terms.count() == len(TERMS)
    [change] = draft.edits.first().changes
    assert (change["before"], change["after"]) == ("1 (published: Test)", "1.5 (published: Study)")


def test_a_term_that_overlaps_a_kept_one_saves_nothing(draft):
    terms = [replace(TERMS[0], value=3), term("glass", "recycling", 1, inputs="virgin")]
    with pytest.raises(InvalidInput, match="overlaps"):
        curation.set_terms(draft, terms, keep_others=True, **BY)
    assert read_terms(draft) == TERMS


def test_publishing_sets_indicators_and_happens_once(draft, curator):
    stale = FactorSet.objects.get(pk=draft.pk)
    curation.publish(draft, user=curator, reason="Reviewed")
    record = catalogue.find("local").record
    assert (record.indicators, record.published_by) == (["ghg", "energy"], curator)
    with pytest.raises(InvalidInput, match="cannot change"):
        curation.publish(stale, **BY)


def test_publishing_lists_every_fault(draft, member):
    draft.terms.filter(material__slug="glass", indicator="ghg").update(value=float("inf"), moisture="soggy")
    foreign = Material.objects.create(slug="own", name="Own", organisation=member.organisation)
    draft.terms.filter(pathway="composting").update(material=foreign)
    draft.regions.filter(region="pacific").delete()
    FactorSet.objects.filter(pk=draft.pk).update(caveats=[{"code": "c"}])
    with pytest.raises(InvalidInput) as refusal:
        curation.publish(draft, **BY)
    assert {problem.code for problem in refusal.value.problems} == {
        *(
            "not_finite",
            "unknown_choice",
            "vanished_factor",
            "missing_region",
            "invalid_caveat",
            "private_material",
        )
    }
    assert not FactorSet.objects.get(pk=draft.pk).is_published
