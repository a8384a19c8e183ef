import sys

from beatmark.cli import main

sys.exit(main())
