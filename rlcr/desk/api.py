from ninja import Router

from rlcr.desk.queue import api as queue

router = Router()
router.add_router("", queue.router)
