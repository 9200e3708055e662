"""The rules service: `check(situation, act)` returns findings. It is pure, and knows nothing of Django."""

from rules import checks as checks
from rules.catalogue import check as check
