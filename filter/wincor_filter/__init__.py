"""A document in, printer commands out."""
