"""OUTPUT: the catalogue's page of the docs."""

import sys

from nodeelim.files import write_atomically
from nodeelim_paper.catalog_page import page

write_atomically(sys.argv[1], page())
