"""A printer behind a pseudo-terminal, a loopback port or any file descriptor."""
