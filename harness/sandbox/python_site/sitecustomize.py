"""Python imports this as it starts. It does what the harness asks for, and leaves no trace."""

import os
import sys

if "HARNESS_MOVED_FOLDERS" in os.environ:
    __import__("harness_moved_folders").follow(os.environ["HARNESS_MOVED_FOLDERS"])
if "HARNESS_POOLS" in os.environ:
    __import__("harness_pools")
if "HARNESS_SEED" in os.environ:
    _seed = os.environ["HARNESS_SEED"]
    __import__("harness_seeding").Seeding(is_generator=bool(_seed)).follow(sys.argv[1:], _seed)
sys.path.remove(os.path.dirname(__file__))
