"""`wincor logo`: the library on this computer, and the logos in printers."""
