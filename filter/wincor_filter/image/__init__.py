"""Image files, read by Pillow."""
