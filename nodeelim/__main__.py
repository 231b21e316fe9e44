"""python -m nodeelim"""

import sys

from nodeelim.cli import main

sys.exit(main())
