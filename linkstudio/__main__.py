import sys

from linkstudio.cli import main

sys.exit(main())
