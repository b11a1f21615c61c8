"""Plain text, in the printer's own font wherever that can be."""
