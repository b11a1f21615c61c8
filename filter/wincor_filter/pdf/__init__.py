"""PDF, rendered by Poppler."""
