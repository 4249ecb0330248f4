"""Check and lay out buried conduit routes."""

__version__ = "0.1.0"
