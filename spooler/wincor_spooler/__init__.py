"""How CUPS talks to a filter or a backend: arguments, options, messages and channels."""
