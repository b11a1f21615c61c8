"""`python -m wincor_admin` is the `wincor` command."""

import sys

from wincor_admin.cli import main

sys.exit(main())
