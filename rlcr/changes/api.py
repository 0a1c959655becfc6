from ninja import Router

from rlcr.changes.manual import api as manual

router = Router()
router.add_router("", manual.router)
