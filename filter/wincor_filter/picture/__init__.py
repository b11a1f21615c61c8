"""Pages of pixels, laid out on the roll and turned into dots."""
