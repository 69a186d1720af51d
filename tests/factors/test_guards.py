import textwrap

import pytest
from django.db import IntegrityError, connection, transaction

from factors.catalogue import read_terms, store_terms
from factors.models import FactorSet, Material, Region, State, Term
from tests.factors.small import TERMS, term


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def changed(row, **values):
    vars(row).update(values)
    return row


ATTEMPTS = {
    "save the set": lambda s, d: changed(s, name="New").save(),
    "unpublish": lambda s, d: FactorSet.objects.filter(pk=s.pk).update(published_at=None),
    "delete the set": lambda s, d: (d.delete(), s.delete()),
    "delete only its row": lambda s, d: sql(f"DELETE FROM factors_factorset WHERE id = {s.pk}"),
    "save a term": lambda s, d: changed(s.terms.first(), value=9).save(),
    "update terms": lambda s, d: s.terms.update(value=9),
    "update in bulk": lambda s, d: Term.objects.bulk_update([changed(s.terms.first(), value=9)], ["value"]),
    "add terms": lambda s, d: store_terms(s, [term("glass", "combustion", 1)]),
    "delete terms": lambda s, d: s.terms.all().delete(),
    "move terms in": lambda s, d: d.terms.update(factor_set=s),
    "move terms out": lambda s, d: s.terms.update(factor_set=d),
    "raw SQL": lambda s, d: sql("UPDATE factors_term SET value = 0"),
    "change a region": lambda s, d: s.regions.update(heat_rate=1),
    "delete a region": lambda s, d: s.regions.first().delete(),
    "add a region": lambda s, d: Region.objects.create(
        factor_set=s, region="x", grid_intensity=1, heat_rate=1
    ),
    "rename a material": lambda s, d: Material.objects.filter(slug="glass").update(name="Sand"),
    "delete a material": lambda s, d: sql("DELETE FROM factors_material WHERE slug = 'glass'"),
    "move a state": lambda s, d: State.objects.filter(code="OR").update(region="mountain"),
    "delete a state": lambda s, d: State.objects.filter(code="OR").delete(),
    "add a state": lambda s, d: State.objects.create(code="PR", name="Puerto Rico", region="none"),
}


@pytest.mark.parametrize("name", ATTEMPTS)
def test_a_published_set_cannot_change(name, parent, draft):
    with pytest.raises(IntegrityError, match="published factor set cannot change"), transaction.atomic():
        ATTEMPTS[name](parent, draft)
    assert read_terms(parent) == TERMS


def test_nor_by_the_databases_own_shortcuts(parent, draft):
    if connection.vendor == "sqlite":
        frozen, free = parent.terms.first().pk, draft.terms.first().pk
        statement = f"UPDATE OR REPLACE factors_term SET id = {frozen} WHERE id = {free}"
    else:
        connection.check_constraints()
        statement = "TRUNCATE factors_term"
    with pytest.raises(IntegrityError, match="cannot change"), transaction.atomic():
        sql(statement)


def test_drafts_and_their_new_materials_can(draft):
    material = Material.objects.create(slug="slag", name="Slag", category="Other")
    assert draft.terms.update(material=material) == len(TERMS)
    assert Material.objects.filter(slug="slag").update(name="Furnace slag") == 1
    draft.delete()
    assert not material.terms.exists()


def run(site, code):
    return site.python(textwrap.dedent(code)).split()


def test_guards_survive_a_rebuilt_table_and_a_race(make_site):
    site = make_site()
    site.command("migrate")
    site.command("load_data")
    migrated = """
        from django.core.management.sql import emit_post_migrate_signal, emit_pre_migrate_signal
        from django.db import IntegrityError, connection, migrations, models
        from factors.models import FactorSet

        wider = models.CharField(max_length=300)
        wider.set_attributes_from_name("name")
        wider.model = FactorSet
        emit_pre_migrate_signal(0, False, "default", plan=[(migrations.Migration("wider", "factors"), False)])
        with connection.schema_editor() as editor:
            editor.alter_field(FactorSet, FactorSet._meta.get_field("name"), wider)
        emit_post_migrate_signal(0, False, "default")
        try:
            FactorSet.objects.update(name="Changed")
        except IntegrityError:
            print("refused")
    """
    assert run(site, migrated) == ["refused"]

    raced = """
        from concurrent.futures import ThreadPoolExecutor, wait
        from django.db import connection
        from factors import curation
        from factors.models import FactorSet, Material, Term

        by = {"user": None, "reason": "Test"}
        draft = curation.clone(FactorSet.objects.get(slug="warm-16"), slug="raced", name="Raced", **by)
        slag = Material.objects.create(slug="slag", name="Slag", category="Other")
        Term.objects.create(
            factor_set=draft, material=slag, pathway="recycling", component="unsplit", value=1,
            basis="derived", source="Test",
        )
        pool, edits = ThreadPoolExecutor(), []

        def edit_between_check_and_commit(**kwargs):
            edits.append(pool.submit(draft.terms.update, value=5))
            edits.append(pool.submit(Material.objects.filter(slug="slag").update, name="Other"))
            wait(edits, timeout=1)

        curation.checking.connect(edit_between_check_and_commit)
        curation.publish(draft, **by)
        print(*(type(edit.exception()).__name__ for edit in edits), slag.terms.get().value)
    """
    assert run(site, raced) == ["IntegrityError", "IntegrityError", "1.0"]
