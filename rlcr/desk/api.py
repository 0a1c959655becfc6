from ninja import Router

from rlcr.desk.feed import api as feed
from rlcr.desk.queue import api as queue
from rlcr.desk.reports import api as reports

router = Router()
router.add_router("", queue.router)
router.add_router("", feed.router)
router.add_router("", reports.router)
