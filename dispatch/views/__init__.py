"""Views parse and render. Every write goes through a service."""
