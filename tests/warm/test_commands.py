from concurrent.futures import ThreadPoolExecutor
from io import StringIO

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command

from warm import cli, environment
from warm.accounts.models import Role, Token, digest


def issue(*arguments):
    output = StringIO()
    call_command("token", *arguments, stdout=output, stderr=StringIO())
    return Token.objects.get(digest=digest(output.getvalue().removesuffix("\n")))


def test_token_creates_a_missing_user_who_has_no_password(db):
    membership = issue("ann").membership
    assert (membership.user.username, membership.organisation.name) == ("ann", "ann")
    assert membership.role == Role.OWNER
    assert not membership.user.has_usable_password()
    assert not membership.user.is_staff


def test_token_for_an_existing_user_acts_in_their_organisation(member):
    token = issue("Owner", "--read-only", "--name", "Reports")
    assert (token.membership, token.read_only, token.name) == (member, True, "Reports")


@pytest.mark.parametrize("name", ["", "two words", "x" * 151])
def test_token_refuses_an_impossible_name(db, name):
    with pytest.raises(CommandError, match="USER: "):
        issue(name)


def test_token_refuses_a_deactivated_user(member):
    member.user.is_active = False
    member.user.save()
    with pytest.raises(CommandError, match="deactivated"):
        issue("owner")


def test_commands_that_start_together_on_an_empty_installation_prepare_it_once(make_site):
    site = make_site(empty=True)
    with ThreadPoolExecutor() as pool:
        outputs = [done.stdout for done in pool.map(lambda _: site.command("token", "ann"), range(2))]
    assert [len(output.splitlines()) for output in outputs] == [1, 1]
    counts = site.python(
        "from factors.models import FactorSet\nfrom warm.accounts.models import Organisation, Token\n"
        "print(FactorSet.objects.filter(slug='warm-16').count(), Organisation.objects.count(),"
        " Token.objects.count())"
    )
    assert counts == "1 1 2"


def test_help_leads_with_the_products_commands():
    names = [line.split()[0] for line in cli.overview().splitlines() if line.startswith("  ")]
    assert names[0] == "serve"
    assert {"token", "worker"} <= set(names)
    assert "migrate" not in names


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://localhost/warm"),
        ("DATABASE_URL", "postgres://localhost"),
        ("DATABASE_URL", "postgres://localhost:port/warm"),
        ("CELERY_BROKER_URL", "localhost:6379"),
        ("CELERY_BROKER_URL", "redis://localhost:port/0"),
        ("CELERY_BROKER_URL", "redis://localhost/warm"),
        ("CELERY_BROKER_URL", "rediss://localhost/0?ssl_cert_reqs=yes"),
        ("WARM_TIME_ZONE", "Eastern"),
        ("WARM_TIME_ZONE", "America"),
        ("WARM_EMAIL_URL", "smtp://localhost:port"),
        ("WARM_EMAIL_URL", "mail.example.org"),
        ("WARM_UPKEEP_SECONDS", "2,5"),
        ("WARM_UPKEEP_SECONDS", "nan"),
        ("WARM_RUNS_AT_ONCE", "-1"),
        ("WARM_URL", "warm.example.org"),
        ("WARM_URL", "https://example.org/warm"),
    ],
)
def test_a_faulty_setting_is_named(monkeypatch, tmp_path, name, value):
    read = {
        "DATABASE_URL": environment.database,
        "CELERY_BROKER_URL": environment.broker,
        "WARM_URL": lambda folder: environment.public_url(),
        "WARM_TIME_ZONE": lambda folder: environment.time_zone(),
        "WARM_EMAIL_URL": lambda folder: environment.mail(),
        "WARM_UPKEEP_SECONDS": lambda folder: environment.env.float(name, default=2.0),
        "WARM_RUNS_AT_ONCE": lambda folder: environment.env.int(name, default=5),
    }[name]
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name):
        read(tmp_path)


def test_a_data_folder_that_cannot_be_made_is_named(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("WARM_DATA_DIR", str(tmp_path / "file"))
    with pytest.raises(ImproperlyConfigured, match="WARM_DATA_DIR"):
        environment.data_dir()


def test_the_public_address_is_allowed_beside_the_local_ones():
    assert {"warm.example.org", "127.0.0.1"} <= set(
        environment.allowed_hosts("https://warm.example.org:8443")
    )
