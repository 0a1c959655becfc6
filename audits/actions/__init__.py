from audits.actions.disputes import dispute, refer, resolve_dispute
from audits.actions.findings import conclude
from audits.actions.opening import open_audit
from audits.actions.responses import offer_from_locker, request_info, respond

__all__ = [
    "conclude",
    "dispute",
    "offer_from_locker",
    "open_audit",
    "refer",
    "request_info",
    "resolve_dispute",
    "respond",
]
