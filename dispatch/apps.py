import gc
from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class DispatchConfig(AppConfig):
    name = "dispatch"

    def ready(self) -> None:
        from orders.restoring import after_turning_back
        from railroad.ink import set_ink
        from railroad.services import turned_back

        turned_back.connect(after_turning_back)
        pre_migrate.connect(_before_migrating, sender=self)
        post_migrate.connect(set_ink, sender=self)
        # A check makes many small objects. At the usual threshold, collecting them stalls it.
        gc.set_threshold(50_000, 10, 20)


def _before_migrating(plan: list[Any], using: str, **_: Any) -> None:
    """However a migration is started, by `trainwire serve` or by `manage.py migrate`."""
    from dispatch.archive.backups import back_up_before_migrating
    from railroad.ink import lift_ink

    if plan:
        back_up_before_migrating()
        lift_ink(using)
