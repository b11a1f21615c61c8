"""CUPS, PWG and Apple raster."""
