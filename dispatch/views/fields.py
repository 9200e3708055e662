"""Only for setup.py, which has no forms of its own yet."""

from dispatch.moved import Fields as Fields
