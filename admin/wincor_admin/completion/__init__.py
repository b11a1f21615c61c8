"""Shell completion. The shells' scripts know no command: they ask `wincor` at each Tab."""
