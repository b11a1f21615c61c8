"""The `wincor` command."""
