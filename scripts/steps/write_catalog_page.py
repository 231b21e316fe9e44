"""OUTPUT: the catalogue's page of the docs."""

import sys

from nodeelim.common.files import write_atomically
from nodeelim.replication.catalog_page import page

write_atomically(sys.argv[1], page())
