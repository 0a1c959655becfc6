from django.apps import AppConfig
from django.db.models.signals import post_migrate


class CasesConfig(AppConfig):
    name = "rlcr.cases"

    def ready(self) -> None:
        from rlcr.cases import timeline
        from rlcr.cases.actions.common import release_orphans
        from rlcr.cases.deadlines.actions import redate_deadlines
        from rlcr.cases.evidence.storing import purge_abandoned
        from rlcr.cases.evidence.tasks import retry_scans
        from rlcr.cases.hooks import sweep_jobs
        from rlcr.cases.notices.digest import gather_digests
        from rlcr.market.hooks import on_change

        post_migrate.connect(timeline.guard, sender=self)
        on_change.append(redate_deadlines)
        sweep_jobs += [retry_scans, purge_abandoned, release_orphans, gather_digests]
