from django.core.management import call_command


def migrate_safely() -> None:
    call_command("migrate", verbosity=0)


def pending_migrations() -> bool:
    return False
