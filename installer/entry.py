"""The bundle's program: the `linkstudio` command, or a worker of its searches, since a bundle has no interpreter."""

import sys

from linkstudio.cli import main
from linkstudio.parallel import SERVE_FLAG, serve

if sys.argv[1:] == [SERVE_FLAG]:
    serve()
else:
    sys.exit(main())
