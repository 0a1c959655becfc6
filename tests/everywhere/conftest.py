import pytest
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.db import transaction
from django.test import TestCase

from tests.everywhere.routes import Visitor
from tests.everywhere.world import build, let_go


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    """Built once for a module, with its `visitors`. Those who were let go signed in while they could."""
    with django_db_blocker.unblock(), transaction.atomic():
        with TestCase.captureOnCommitCallbacks(execute=True):
            world = build()
            world.visitors = {name: Visitor(user) for name, user in world.users.items()}
            world.visitors["signed out"] = Visitor()
            for user in world.users.values():  # So that the pages of two-step sign-in exist.
                TOTP.activate(user, generate_totp_secret())
                RecoveryCodes.activate(user)
            let_go(world)
        yield world
        transaction.set_rollback(True)


@pytest.fixture(autouse=True)
def _unthrottled(settings):
    settings.API_CALLS_A_MINUTE = 10**6
    settings.ACCOUNT_RATE_LIMITS = False
