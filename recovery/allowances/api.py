from ninja import Router

from recovery.allowances.allocations.api import router as allocations
from recovery.allowances.claims.api import router as claims

router = Router()
router.add_router("", claims)
router.add_router("", allocations)
