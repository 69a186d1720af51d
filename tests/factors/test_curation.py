from dataclasses import replace

import pytest

from factors import catalogue
from factors import services as factor_services
from factors.catalogue import read_terms
from factors.models import FactorSet, Material
from tests.factors.small import TERMS, term
from warm.core.errors import InvalidInput, Problem

BY = {"user": None, "reason": "Test"}


def test_a_clone_is_a_full_copy_that_nobody_can_use_yet(parent, draft):
    assert read_terms(draft) == TERMS
    assert factor_services.regions_of(draft) == factor_services.regions_of(parent)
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
        factor_services.clone(parent, **{"slug": "copy", "name": "Copy", **BY, **given})
    assert not FactorSet.objects.filter(name="Copy").exists()


def test_a_private_set_cannot_be_cloned_out_of_its_organisation(private_set):
    with pytest.raises(InvalidInput, match="within its organisation"):
        factor_services.clone(private_set, slug="leak", name="Leak", **BY)


def test_another_app_joins_in_cloning_and_checking(parent):
    def copy(parent, draft, **kwargs):
        copies.append((parent.slug, draft.terms.count()))

    def object_to(record, **kwargs):
        return [Problem("fuel", "invalid", "No coal.")]

    copies = []
    factor_services.cloned.connect(copy)
    factor_services.checking.connect(object_to)
    try:
        with pytest.raises(InvalidInput, match="No coal"):
            factor_services.publish(factor_services.clone(parent, slug="copy", name="Copy", **BY), **BY)
    finally:
        factor_services.cloned.disconnect(copy)
        factor_services.checking.disconnect(object_to)
    assert copies == [("small", len(TERMS))]


def test_setting_terms_records_before_and_after(draft):
    factor_services.set_terms(draft, [replace(TERMS[0], value=1.5, source="Study")], keep_others=True, **BY)
    assert draft.terms.count() == len(TERMS)
    [change] = draft.edits.first().changes
    assert (change["before"], change["after"]) == ("1 (published: Test)", "1.5 (published: Study)")


def test_a_term_that_overlaps_a_kept_one_saves_nothing(draft):
    terms = [replace(TERMS[0], value=3), term("glass", "recycling", 1, inputs="virgin")]
    with pytest.raises(InvalidInput, match="overlaps"):
        factor_services.set_terms(draft, terms, keep_others=True, **BY)
    assert read_terms(draft) == TERMS


def test_publishing_sets_indicators_and_happens_once(draft, curator):
    stale = FactorSet.objects.get(pk=draft.pk)
    factor_services.publish(draft, user=curator, reason="Reviewed")
    record = catalogue.find("local").record
    assert (record.indicators, record.published_by) == (["ghg", "energy"], curator)
    with pytest.raises(InvalidInput, match="cannot change"):
        factor_services.publish(stale, **BY)


def test_publishing_lists_every_fault(draft, member):
    draft.terms.filter(material__slug="glass", indicator="ghg").update(value=float("inf"), moisture="soggy")
    foreign = Material.objects.create(slug="own", name="Own", organisation=member.organisation)
    draft.terms.filter(pathway="composting").update(material=foreign)
    draft.regions.filter(region="pacific").delete()
    FactorSet.objects.filter(pk=draft.pk).update(caveats=[{"code": "c"}])
    with pytest.raises(InvalidInput) as refusal:
        factor_services.publish(draft, **BY)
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
