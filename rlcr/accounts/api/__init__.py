from ninja import Router

from rlcr.accounts.api import scs, tokens, users

router = Router(tags=["Accounts"])
for part in (users, scs, tokens):
    router.add_router("", part.router)
