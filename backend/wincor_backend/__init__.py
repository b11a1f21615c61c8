"""Commands to the device, and its state back to CUPS."""
